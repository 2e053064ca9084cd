# yaml-language-server: $schema=suite.schema.json
# Eighteen MIPs from six programs that choose. Each optimum comes from the search, and from no solver.
# Inputs named "easy" take HiGHS seconds, and those named "hard" take both HiGHS and SCIP over a minute.
format: 1
name: mip
families:
  - name: lots
    program: ../programs/lot-sizing.spk
    problem: lot-sizing
    formulations: [mip]
    instances: [{generator: random, seed: 1, name: easy}]
    sizes:
      - {periods: 24}
      - {periods: 40}
      # These have fewer than 1,000 rows, so the licences that come with CPLEX and Gurobi can run them.
      - {periods: 240, instances: [{generator: random, seed: 1, count: 2, name: hard}]}
      - {periods: 400, instances: [{generator: random, seed: 1, name: hard}]}
  - name: spins
    program: ../programs/spin-glass.spk
    problem: spin-glass
    formulations: [mip]
    sizes:
      - {width: 6, length: 8, instances: [{generator: random, seed: 1, name: easy}]}
      - {width: 8, length: 12, instances: [{generator: random, seed: 1, name: easy, options: {largest: 9}}]}
      - {width: 12, length: 300, instances: [{generator: random, seed: 1, count: 2, name: hard}]}
  - name: tardy
    program: ../programs/tardiness.spk
    problem: tardiness
    formulations: [mip]
    instances: [{generator: random, seed: 1, name: easy}]
    sizes:
      - {n: 7}
      - {n: 8}
      - {n: 20, instances: [{generator: random, seed: 1, name: hard}]}
      - {n: 21, instances: [{generator: random, seed: 1, name: hard}]}
  - name: tour
    program: ../programs/tour.spk
    problem: tour
    formulations: [mip]
    sizes:
      - {n: 9, instances: [{generator: grid, seed: 1, name: easy, options: {largest: 200}}]}
  - name: knapsack
    program: ../programs/knapsack.spk
    problem: knapsack
    formulations: [mip]
    sizes:
      - {n: 40, instances: [{generator: correlated, seed: 1, name: easy}]}
      - {n: 200, instances: [{generator: random, seed: 1, name: easy}]}
  - name: makespan
    program: ../programs/makespan-any.spk
    problem: makespan-any
    formulations: [mip]
    instances: [{generator: random, seed: 1, name: easy}]
    sizes:
      - {m: 12, n: 3}
      - {m: 13, n: 4}
formats: [lp.gz, mps.gz]
solvers: [highs, scip, cbc, glpsol]
limits: {time: 60s, memory: 8GB}
metadata:
  title: Sparktope MIPs with proven optima
  creators: [The Sparktope contributors]
  license: MIT
