# yaml-language-server: $schema=suite.schema.json
# A ladder of LPs that decide whether a matching is maximum.
format: 1
name: matching
families:
  - name: mm                      # Edmonds' search as a textbook gives it
    program: ../programs/matching.spk
    problem: matching
    params: {word: bits(n)}
    sizes:
      - {n: 4, instances: [{generator: triangles}]}
      - {n: 6, instances: [{generator: triangles}]}
      - {n: 8, steps: observed, instances: [../instances/matching/wt8.in, ../instances/matching/wt8a.in]}
      - {n: 10, formulations: [circuit]}
      - {n: 12, formulations: [circuit]}
      - {n: 16, formulations: [circuit]}
    steps: auto
    instances: &tutte-and-triangles
      - ../instances/matching/wt{{n}}.in
      - ../instances/matching/tr{{n}}.in
    formulations: [stepwise, circuit]
    objectives: [fixed, free, planted]
  - name: mu                      # the same search, written to unroll well
    program: ../programs/matching-unrolled.spk
    problem: matching
    params: {word: bits(n)}
    sizes:
      - {n: 8}
      - {n: 12}
      - {n: 16}
      - {n: 24, instances: [{generator: tutte, seed: 1}, {generator: blossoms, seed: 1}]}
    instances: *tutte-and-triangles
    formulations: [circuit]
    objectives: [fixed, free, planted]
formats: [lp.gz, mps.gz]
solvers: [highs, glpsol, clp]
limits: {time: 60s, memory: 8GB}
metadata:
  title: Sparktope matching ladder
  creators: [The Sparktope contributors]
  license: MIT
