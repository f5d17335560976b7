use v5.36;

our $indent = "";

sub note ($text) { say $indent, $text }

# Whatever the body calls sees the deeper indent.
sub section ($title, $body) {
    note $title;
    local $indent = "$indent    ";
    $body->();
}

section "Bake bread", sub {
    note "Mix the dough";
    eval {
        section "Heat the oven", sub { die "no gas\n" };
    };
    # The die has undone the inner local.
    chomp $@;
    note "Failed: $@";
};
note "Buy bread";
