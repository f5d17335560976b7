package Text::Slug;
use strict;
use warnings;
use Exporter 'import';

our @EXPORT_OK = qw(slugify words);

sub words {
    my ($text) = @_;
    return grep { length } split /\W+/, $text;
}

sub slugify {
    my $text = shift;
    die "Nothing to slugify" unless defined $text;
    return join "-", words(lc $text);
}

1;

__END__

=head1 NAME

Text::Slug - titles as parts of URLs

=head1 FUNCTIONS

=head2 words($text)

The words of C<$text>, or in scalar context how many there are.

=head2 slugify($text)

The words of C<$text> in lower case, with hyphens between them.

=cut
