use v5.36;
use Scope::Upper qw(localize reap unwind SUB UP);

our $level = "quiet";

# Each of these acts on the scope that calls it.
sub on_leaving ($code) { reap \&$code, UP }
sub verbosely ()       { localize '$level', "verbose", UP }

sub return_unless ($ok, $value) {
    unwind $value, SUB UP unless $ok;
}

sub share ($cake, $guests) {
    on_leaving sub { say "  table cleared" };
    verbosely;
    say "  $guests guests ($level)";
    return_unless $guests, "nobody came";
    return $cake / $guests . " slices each";
}

say share 12, 4;
say share 12, 0;
say "and $level again";
