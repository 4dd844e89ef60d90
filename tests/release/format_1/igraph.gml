Creator "igraph version 1.0.0 Fri Dec 25 04:07:03 2026"
Version 1
graph
[
  directed 0
  motifruns "{&quot;format&quot;: 1, &quot;runs&quot;: {&quot;none&quot;: {&quot;format&quot;: 1, &quot;status&quot;: &quot;absent&quot;, &quot;complete&quot;: true, &quot;error_bound&quot;: 1e-10, &quot;method&quot;: &quot;sieve&quot;, &quot;seed&quot;: 3, &quot;elapsed&quot;: 0.5, &quot;query&quot;: {&quot;call&quot;: &quot;find_motif&quot;}, &quot;witnesses&quot;: [], &quot;names&quot;: []}, &quot;pair&quot;: {&quot;format&quot;: 1, &quot;status&quot;: &quot;found&quot;, &quot;complete&quot;: true, &quot;error_bound&quot;: 0.0, &quot;method&quot;: &quot;search&quot;, &quot;seed&quot;: 2, &quot;elapsed&quot;: 0.5, &quot;query&quot;: {&quot;call&quot;: &quot;find_tree&quot;}, &quot;witnesses&quot;: [{&quot;nodes&quot;: [1, 2], &quot;edges&quot;: [[1, 2]], &quot;roles&quot;: [[1, 0], [2, 1]], &quot;cost&quot;: null}], &quot;names&quot;: []}, &quot;wnt&quot;: {&quot;format&quot;: 1, &quot;status&quot;: &quot;found&quot;, &quot;complete&quot;: true, &quot;error_bound&quot;: 0.0, &quot;method&quot;: &quot;search&quot;, &quot;seed&quot;: 1, &quot;elapsed&quot;: 0.5, &quot;query&quot;: {&quot;call&quot;: &quot;find_motif&quot;}, &quot;witnesses&quot;: [{&quot;nodes&quot;: [0, 1, 2], &quot;edges&quot;: [[0, 1], [1, 2]], &quot;roles&quot;: [[0, &quot;kinase&quot;], [1, null], [2, &quot;scaffold&quot;]], &quot;cost&quot;: 1}], &quot;names&quot;: []}}}"
  node
  [
    id 0
    motiftags "wnt"
  ]
  node
  [
    id 1
    motiftags "pair|wnt"
  ]
  node
  [
    id 2
    motiftags "pair|wnt"
  ]
  node
  [
    id 3
    motiftags ""
  ]
  edge
  [
    source 1
    target 0
    motiftags "wnt"
  ]
  edge
  [
    source 2
    target 1
    motiftags "pair|wnt"
  ]
  edge
  [
    source 3
    target 2
    motiftags ""
  ]
]
