format: 1
name: toy
families:
  - name: par
    program: parity.spk
    instances: [odd.in]
    sizes:
      - {m: 2, formulations: [stepwise], objectives: [free]}
      - {m: 2, word: 3, formulations: [circuit], objectives: [fixed, planted, graded], grades: [8, 40]}
  - name: yes
    program: parity.spk
    params: {m: 2, word: 2}
    instances: [odd.in]
    formulations: [circuit]
    weight: 1/4
formats: [lp.gz, mps.gz]
solvers:
  - highs
  - {name: loose, plugin: highs, options: {solver: pdlp, presolve: off}, accuracy: 1e-3, promise: 1e-2}
accuracy: 1e-8
permutations: 1
limits: {time: 20s}
metadata: {title: A suite stored by release 0.3.0, creators: [The Sparktope contributors], license: MIT}
