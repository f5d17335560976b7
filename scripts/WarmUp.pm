# The module of warm-up.pl: what libraries commonly do as they load.
package WarmUp;
use 5.008001;
use strict;
use warnings;
use Config;
use POSIX ();
use Time::HiRes qw(time);
use Scalar::Util 1.0 qw(blessed reftype weaken);
use mro;
use vars qw(@EXPORT_OK $LEVEL);
use base 'Exporter';
use parent -norequire, 'Counter';

our $VERSION = '1.0';
@EXPORT_OK = qw(chores);
my (%registry, $last);

BEGIN {
    no strict 'refs';
    no warnings 'redefine';
    for my $field (qw(name size)) {
        *{ __PACKAGE__ . '::' . uc $field } = sub () { $field };
        *{ __PACKAGE__ . "::$field" } = sub { $_[0]{$field} };
    }
    my @names = grep { defined &{"WarmUp::$_"} } sort keys %{"WarmUp::"};
}

sub new { my $self = shift->SUPER::new(@_); weaken($registry{$self} = $self); $last = \$self; return $self }
sub DESTROY { local ($@, $!, $?); delete $registry{ $_[0] } }
sub forward { unshift @_, pop; goto &name }

sub errors {
    local $SIG{__DIE__};
    local $SIG{__WARN__} = sub { };
    local $LEVEL = $LEVEL || 1;
    my ($package, $file, $line, $sub) = caller(0);
    eval { require No::Such::Module; 1 } or warn "$package $file $line $sub: $@";
    return $] >= 5.010 && $^O ne "" && !$^C && $$ != 0 && !$Config{useithreads} || %ENV;
}

sub files {
    open my $copy, '>&', \*STDOUT or die $!;
    binmode $copy, ":raw" if grep { $_ eq "unix" } PerlIO::get_layers($copy);
    select((select($copy), $| = 1)[0]);
    local ($\, $,, $");
    print {$copy} '' if defined fileno $copy;
    open my $source, '<', __FILE__ or die $!;
    while (my $line = <$source>) { chomp $line; last if $line =~ m{^\s*use\b\s+([\w:]+)\s*;$}i && $1 eq 'strict' }
    return close($source) && -e __FILE__;
}

sub chores {
    my $object = WarmUp->new(name => 'object', map { ("key$_" => [ $_, { $_ => time } ]) } 1 .. 14);
    my %copy = (%$object, size => 1);
    push @{ $copy{lists}{first} }, @copy{qw(name size)}, reverse @{ mro::get_linear_isa('WarmUp') };
    (my $text = $object->forward . '::' . '-' x 2) =~ s{::|-+$}{/}g;
    substr($text, 0, 1) = ucfirst lc quotemeta $text;
    $text .= sprintf '%5.2f %s', int(7 / 2) * 2**3 % 5 - 1, index $text, '/';
    my @parts = ($text =~ /(\w+)\W(.*)/s, splice @{ $copy{lists}{first} }, 0, 1);
    $copy{size} -= 1 if $copy{size} <= @parts && $copy{size} == 1 && $text =~ tr/a-z//;
    my @sorted = sort { $a <=> $b } 3, 1, 2;
    return $object->isa('Counter') && reftype($$last) && WarmUp->VERSION(1) && errors() && files();
}

1;
