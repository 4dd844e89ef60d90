graph [
  motif_runs "{&#34;format&#34;: 1, &#34;runs&#34;: {&#34;none&#34;: {&#34;format&#34;: 1, &#34;status&#34;: &#34;absent&#34;, &#34;complete&#34;: true, &#34;error_bound&#34;: 1e-10, &#34;method&#34;: &#34;sieve&#34;, &#34;seed&#34;: 3, &#34;elapsed&#34;: 0.5, &#34;query&#34;: {&#34;call&#34;: &#34;find_motif&#34;}, &#34;witnesses&#34;: [], &#34;names&#34;: []}, &#34;pair&#34;: {&#34;format&#34;: 1, &#34;status&#34;: &#34;found&#34;, &#34;complete&#34;: true, &#34;error_bound&#34;: 0.0, &#34;method&#34;: &#34;search&#34;, &#34;seed&#34;: 2, &#34;elapsed&#34;: 0.5, &#34;query&#34;: {&#34;call&#34;: &#34;find_tree&#34;}, &#34;witnesses&#34;: [{&#34;nodes&#34;: [&#34;b&#34;, &#34;c&#34;], &#34;edges&#34;: [[&#34;b&#34;, &#34;c&#34;]], &#34;roles&#34;: [[&#34;b&#34;, 0], [&#34;c&#34;, 1]], &#34;cost&#34;: null}], &#34;names&#34;: []}, &#34;wnt&#34;: {&#34;format&#34;: 1, &#34;status&#34;: &#34;found&#34;, &#34;complete&#34;: true, &#34;error_bound&#34;: 0.0, &#34;method&#34;: &#34;search&#34;, &#34;seed&#34;: 1, &#34;elapsed&#34;: 0.5, &#34;query&#34;: {&#34;call&#34;: &#34;find_motif&#34;}, &#34;witnesses&#34;: [{&#34;nodes&#34;: [&#34;a&#34;, &#34;b&#34;, &#34;c&#34;], &#34;edges&#34;: [[&#34;a&#34;, &#34;b&#34;], [&#34;b&#34;, &#34;c&#34;]], &#34;roles&#34;: [[&#34;a&#34;, &#34;kinase&#34;], [&#34;b&#34;, null], [&#34;c&#34;, &#34;scaffold&#34;]], &#34;cost&#34;: 1}], &#34;names&#34;: []}}}"
  node [
    id 0
    label "a"
    motif_tags "wnt"
  ]
  node [
    id 1
    label "b"
    motif_tags "pair|wnt"
  ]
  node [
    id 2
    label "c"
    motif_tags "pair|wnt"
  ]
  node [
    id 3
    label "d"
  ]
  edge [
    source 0
    target 1
    motif_tags "wnt"
  ]
  edge [
    source 1
    target 2
    motif_tags "pair|wnt"
  ]
  edge [
    source 2
    target 3
  ]
]
