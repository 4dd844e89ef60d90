// A database as the first release annotated it. Never change this file: users keep such data.
// In the tests, @ stands for a prefix that keeps the labels and tags apart from other data.
CREATE
  (a:@Protein:MotifHit {name: 'a', color: 'kinase', motif_tags: ['@wnt']}),
  (b:@Protein:MotifHit {name: 'b', motif_tags: ['@wnt']}),
  (c:@Protein:MotifHit {name: 'c', color: 'scaffold', motif_tags: ['@wnt']}),
  (a)-[:INTERACTS]->(b),
  (c)-[:INTERACTS]->(b),
  (run:MotifRun {
    tag: '@wnt',
    format: 1,
    query: '{"call":"find_motif","motif":["kinase","scaffold"],"gaps":1}',
    status: 'found',
    method: 'sieve',
    seed: '18446744073709551616',
    error_bound: 5.0e-10,
    created: datetime('2026-01-01T00:00:00Z'),
    result: '{"format":1,"status":"found","complete":true,"error_bound":5e-10,"method":"sieve","seed":18446744073709551616,"elapsed":0.25,"query":{"call":"find_motif","motif":["kinase","scaffold"],"gaps":1},"witnesses":[{"nodes":["a","b","c"],"edges":[["a","b"],["b","c"]],"roles":[["a","kinase"],["b",null],["c","scaffold"]],"cost":1}],"names":[["a","AKT1"]]}'
  }),
  (run)-[:FOUND]->(found:MotifMatch {rank: 1, cost: 1, size: 3, edges: '[["a","b"],["b","c"]]'}),
  (found)-[:INCLUDES {role: 'kinase'}]->(a),
  (found)-[:INCLUDES]->(b),
  (found)-[:INCLUDES {role: 'scaffold'}]->(c)
