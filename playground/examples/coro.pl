use v5.36;
use Coro;

my $orders = Coro::Channel->new;
$orders->put($_) for qw(stew salad pie toast);
$orders->shutdown;

# An ordinary sub, which lets others run halfway.
sub cook ($name, $dish) {
    say "$name starts the $dish";
    cede for 1 .. length $dish;
    say "$name serves the $dish";
}

my @cooks = map {
    my $name = "Cook $_";
    async {
        while (my $dish = $orders->get) {
            cook $name, $dish;
        }
    };
} 1, 2;

$_->join for @cooks;
say "The kitchen closes";
