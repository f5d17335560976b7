#!/usr/bin/perl
use strict;
use warnings;
use Shop::Cart;

{
    my $cart = Shop::Cart->new(owner => "table 4");
    $cart->add("tea", 3.5, 2)->add("scone", 4);
    printf "Total:      %6.2f\n", $cart->total;
    printf "For export: %6.2f\n", $cart->export_total;
    eval { $cart->add("jam") } or print "Refused: $@";
}
print "Done\n";
