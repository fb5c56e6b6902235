# For polymake --script. Standard input holds one matrix (reduce its rows to extremal rays), or two
# separated by an empty line (solve A x <= B x). Prints the seconds taken, then the rays.
use application "tropical";
use Time::HiRes;

sub rays {
    my @sides = map { new Matrix<TropicalNumber<Max>>($_) } @_;
    my $start = Time::HiRes::time();
    my $found = @sides == 1 ? extremals_from_generators($sides[0])
                            : extremals_from_halfspaces($sides[1], $sides[0]);
    return (Time::HiRes::time() - $start, $found);
}

my @texts = map { "$_\n" } split /\n\n/, do { local $/; <STDIN> };
rays(map { "0 0\n" } @texts);  # the first call compiles wrappers
my ($seconds, $found) = rays(@texts);
print "$seconds\n", $found;
