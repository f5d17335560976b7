# The build runs this, so that V8's code cache holds the functions that most programs need.
use strict;
use warnings;
use Carp qw(croak);
use List::Util qw(first sum);
use Scalar::Util qw(blessed);
use constant LIMIT => 3;

package Counter {
    use Exporter 'import';
    use overload '""' => sub { $_[0]{name} }, fallback => 1;
    our $VERSION = '1.0';
    sub new { my ($class, %options) = @_; return bless { count => 0, %options }, $class }
    sub add { my $self = shift; $self->{count} += $_ for @_; return wantarray ? ($self, caller) : $self }
    sub DESTROY { }
}

use lib "scripts";
use WarmUp qw(chores);
chores() or die "The chores failed";

my $counter = Counter->new(name => "words")->add(1 .. LIMIT);
my (%seen, @words);
for my $word (split /\s+/, "b a c a") {
    next if $seen{$word}++;
    push @words, uc $word unless $word =~ /^(\d+)$/;
}
for (my $index = 0; $index < @words; $index++) { $words[$index] =~ s/(\w)/<$1>/g }
while (my ($key, $value) = each %seen) { delete $seen{$key} if $value > 1 && exists $seen{$key} }
local $| = 1;
eval { die "stop\n" if blessed $counter and $counter->can("add"); 1 } or print $@;
eval 'BEGIN { no strict "refs"; *{"main::double"} = sub { 2 * shift } } double(2)' or croak $@;
printf "%s %d\n", join(",", sort { $a cmp $b } map { "$_!" } grep { defined } @words), sum(values %seen);
print substr("$counter", 0, length ref $counter), "\n";
END { }
