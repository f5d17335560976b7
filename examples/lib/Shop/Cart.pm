package Shop::Cart;
use strict;
use warnings;
use Carp qw(croak);

our $TAX = 0.2;

sub new {
    my ($class, %options) = @_;
    return bless { owner => $options{owner}, lines => [] }, $class;
}

# Returns the cart, so that calls can be chained.
sub add {
    my ($self, $name, $price, $quantity) = @_;
    croak "No price for $name" unless defined $price;
    push @{ $self->{lines} }, { name => $name, price => $price, quantity => $quantity // 1 };
    return $self;
}

# Sum of all lines, tax included.
sub total {
    my ($self) = @_;
    my $sum = 0;
    for my $line (@{ $self->{lines} }) {
        $sum += $line->{price} * $line->{quantity};
    }
    return $sum * (1 + $TAX);
}

sub export_total {
    my ($self) = @_;
    local $TAX = 0;
    return $self->total;
}

sub DESTROY { print "Closed the cart of $_[0]{owner}\n" }

1;
