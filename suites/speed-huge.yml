# yaml-language-server: $schema=suite.schema.json
# For first-order and GPU solvers: 11 to 261 million non-zeros, each LP built in under 2 GB of memory.
# The graded LPs have 16 bits of amplification. A planted one's grows with its columns, so only the two
# smallest have that objective, at 21 bits.
format: 1
name: speed-huge
families:
  - name: mm
    program: ../programs/matching.spk
    problem: matching
    params: {word: bits(n)}
    sizes:
      - {n: 32, objectives: [graded, planted]}
      - {n: 64}
    <<: &shared
      instances: [{generator: random}]
      formulations: [circuit]
      objectives: [graded]
      max_gates: 50000000
  - name: mu
    program: ../programs/matching-unrolled.spk
    problem: matching
    params: {word: bits(n)}
    sizes: [{n: 64, objectives: [graded, planted]}]
    <<: *shared
  - name: st
    program: ../programs/spanning-tree.spk
    problem: spanning-tree
    params: {word: "max(8, bits(n*n))"}
    sizes: [{n: 36}]
    <<: *shared
  - name: hk
    program: ../programs/held-karp.spk
    problem: tsp
    params: {word: "max(6, bits((n-1)*2**(n-1)))"}
    sizes: [{n: 11}]
    <<: *shared
  - name: bf
    program: ../programs/bellman-ford.spk
    problem: shortest-paths
    sizes: [{n: 32}]
    <<: *shared
  - name: ed
    program: ../programs/edit-distance.spk
    problem: edit-distance
    sizes: [{m: 160}]
    <<: *shared
  - name: mx
    program: ../programs/maximum-matching.spk
    problem: maximum-matching
    params: {word: bits(n)}
    sizes: [{n: 16}]
    <<: *shared
  - name: ms
    program: ../programs/makespan.spk
    problem: makespan
    params: {n: 3, word: bits(m+n)}
    sizes: [{m: 160}, {m: 320}]
    <<: *shared
    formulations: [stepwise]
formats: [mps.gz]
solvers: [pdlp]
limits: {time: 1h}
metadata:
  title: The Sparktope speed set, huge sizes
  creators: [The Sparktope contributors]
  license: MIT
