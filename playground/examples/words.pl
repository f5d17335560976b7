use v5.36;

my %count;
while (my $line = <DATA>) {
    $count{ lc $1 }++ while $line =~ /(\w+)/g;
}

my @words = sort { $count{$b} <=> $count{$a} or $a cmp $b } keys %count;
printf "%-6s %s\n", $_, "*" x $count{$_} for @words[ 0 .. 4 ];

__DATA__
The rain fell on the roof, and the roof let the rain in.
In the morning the cat sat on the one dry chair.
