use v5.36;

package Lock {
    sub new ($class, $name) {
        say "lock $name";
        return bless { name => $name }, $class;
    }
    sub DESTROY ($self) { say "unlock $self->{name}" }
}

my $kept;
for my $name (qw(door safe gate)) {
    my $lock = Lock->new($name);
    $kept = $lock if $name eq "safe";
}

# An object goes when its last reference does.
say "the loop is over";
undef $kept;
say "done";
