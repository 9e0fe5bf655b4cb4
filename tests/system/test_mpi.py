from common import CITIES, DISTTS, MPIRUN, Case, answer, parse, read_rows, write_rows


class Ranks(Case):
    def ranks(self, folders, *flags, code=0):
        """Open MPI 5 crashes on a command with several programs, so a shell picks the folder."""
        script = 'flags=$1; shift $((1 + OMPI_COMM_WORLD_RANK)); exec "$0" node "$1" $flags'
        return self.execute(*MPIRUN, "-n", len(folders), "sh", "-c", script, DISTTS,
                            " ".join(["--mpi", "--json", *flags]), *folders, code=code)

    def test_three_ranks_with_their_own_requests_reach_the_optimum(self):
        instance = self.generate(12, 20, 0.8)
        folders = [node[0] for node in self.split_on_loopback(instance, 3)]
        header, *requests = read_rows(instance / "requests.csv")
        for rank, folder in enumerate(folders):  # A rank gets a run of neighbouring sites.
            write_rows(folder / "requests.csv",
                       [header] + [row for row in requests if (int(row[0][1:]) - 1) // 4 == rank])
        for algorithm in ("distts", "auction", "batched"):
            plan = parse(self.ranks(folders, "--algorithm", algorithm).stdout)
            self.assertEqual(answer(plan), answer(self.solve(instance)))

    def test_more_ranks_than_sites(self):
        for sites, ranks in ((2, 3), (1, 8)):
            instance = self.generate(sites, 5, 0.9)
            self.assertEqual(answer(parse(self.ranks([instance] * ranks).stdout)),
                             answer(self.solve(instance)))

    def test_an_error_on_one_rank_ends_all(self):
        done = self.ranks([CITIES, CITIES, "absent"], code=2)
        self.assertIn("rank 2: absent: cannot read it", done.stderr)
