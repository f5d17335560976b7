# Many coroutines that wait. With an argument, it shows the resident bytes that each takes.
use strict; use warnings;
use Coro;
sub resident { open my $status, '<', '/proc/self/status' or die $!; /^VmRSS:\s*(\d+)/ and return $1 * 1024 while <$status> }
my ($count, $woken, $gate) = (200_000, 0, Coro::Semaphore->new(0));
my $before = @ARGV && resident();
async { my $share = shift; $gate->down; $woken += $share } 1 for 1 .. $count;
cede;
printf "%d bytes each\n", (resident() - $before) / $count if @ARGV;
$gate->adjust($count);
cede;
print "$woken\n";
