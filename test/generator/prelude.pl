use strict;
use feature qw(state try defer fc signatures);
use List::Util qw(first any reduce sum sum0 min max maxstr uniq);
use Scalar::Util qw(looks_like_number weaken);
use PerlIO::scalar;    # Perl would load it at the first use, which clears $@.
use builtin qw(floor ceil);
use constant THREE => 3;
use constant PAIR => (4, 5);
our ($g, @g, %g, $passes);
$| = 1;
binmode STDOUT, ":utf8";

sub escaped { $_[0] =~ s/([^ -~])/sprintf "\\x{%x}", ord $1/ger }

sub described {
    my ($value) = @_;
    my $type = ref $value;
    return !defined $value ? "undef"
      : $type eq ""        ? "'" . escaped("$value") . "'"
      : $type eq "Thing"   ? "object($value->{name})"
      : $type eq "ARRAY"   ? "[" . join(", ", map { described($_) } @{[ @$value ]}) . "]"
      : $type eq "HASH"    ? "{" . join(", ", map { escaped($_) . " => " . described($value->{$_}) } sort keys %$value) . "}"
      : $type eq "CODE"    ? "sub"
      :                      "\\" . described($$value);
}

sub show { my @values = @_; print "show ", described(\@values), "\n"; return }
sub variables { print "variables ", described($_[0]), "\n"; return }
sub begin_case { $passes = 0; *g = $_ for \my $scalar, [], {}; print "\n=== begin $_[0]\n" }
sub end_case { print "died ", described($@), "\n" if ref $@ || $@ ne ""; $@ = ""; print "\n=== end\n" }
$SIG{__WARN__} = sub { local ($,, $\); print "warning ", described($_[0]), "\n" };

sub noted { print "noted ", described($_[0]), "\n"; $_[0] }
sub increment { ++$_[0] }
sub assign { $_[0] = $_[1] }
sub assign_all { $_ = "set" for @_; scalar @_ }
sub change_globals { $g .= "g"; $g[0]++; $g{a}++; 2 }
sub context { my $name = wantarray ? "list" : defined wantarray ? "scalar" : "void"; print "context $name\n"; $name }
sub same { @_ }
sub copies { my @copies = @_; return @copies }
sub nothing { return }
sub global : lvalue { $g }
sub global_element : lvalue { $g[ $_[0] ] }
sub itself : lvalue { $_[0] }
sub object { bless { name => $_[0] }, "Thing" }

package Thing {
    # Without "+" and "-", perl's ++ and -- would take the address.
    use overload
      '""'     => sub { $_[0]{name} },
      "+"      => sub { $_[0]{name} + $_[1] },
      "-"      => sub { $_[2] ? $_[1] - $_[0]{name} : $_[0]{name} - $_[1] },
      fallback => 1;
    sub method { shift; wantarray ? @_ : $_[0] }
    sub DESTROY { print "destroyed $_[0]{name}\n" }
}

package Parent {
    sub new { my ($class, $value) = @_; return bless { value => $value, items => [] }, $class }
    sub get { $_[0]{value} }
    sub set { my $self = shift; $self->{value} = shift; return $self }
    sub value : lvalue { $_[0]{value} }
    sub add { my ($self, @items) = @_; push @{ $self->{items} }, @items }
    sub all { @{ shift->{items} } }
}

package Child {
    use parent -norequire, "Parent";
    sub add { my $self = shift; $self->SUPER::add(reverse @_) }
}
