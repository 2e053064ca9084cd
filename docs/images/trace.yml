# The solve in trace.png. scripts/pictures runs it.
format: 1
name: trace
families:
  - name: ms
    program: ../../programs/makespan.spk
    problem: makespan
    params: {n: 3, word: bits(m)}
    sizes: [{m: 10}]
    instances: [../../instances/makespan/ms10.in]
    formulations: [stepwise]
    objectives: [free]
solvers:
  # The tolerance is loosened, and the name says so, to get an answer in seconds.
  - {name: highs-pdlp-1e-4, plugin: highs, options: {solver: pdlp, kkt_tolerance: 0.0001}}
limits: {time: 5m}
