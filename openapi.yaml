openapi: 3.1.0
info:
  title: walkrank
  description: Finds who spreads things in a network of timestamped contacts or messages, by temporal walk centrality. Store a graph, queue a job and read its ranking, or do all three with `POST /v1/rank`.
  license:
    name: MIT
    identifier: MIT
  version: 0.1.0
paths:
  /v1/rank:
    post:
      tags:
      - rankings
      summary: Rank a file in one call.
      description: Upload options and job parameters go in the query. Nothing is stored, so `name` and `tag` only get a warning.
      operationId: rank
      parameters:
      - name: k
        in: query
        description: 'How many rows, or `all`. Default: 10, or all that `node` names.'
        required: false
        schema:
          anyOf:
          - type: integer
            minimum: 1
          - type: string
            enum:
            - all
      - name: offset
        in: query
        description: Rows to leave out first.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: node
        in: query
        description: Only the node with this label. It may be repeated.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: search
        in: query
        description: Only the nodes whose label or an attribute holds this text, whatever the case and accents.
        required: false
        schema:
          type: string
      - name: where
        in: query
        description: |-
          Only the nodes with this attribute, as `role:NUR`, or without it, as `role:`. It may be repeated: a node must
          have one of the values of every name. Ranks stay as they are.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: nonzero
        in: query
        description: Whether to leave out the nodes that score 0.
        required: false
        schema:
          type: boolean
          default: false
      - name: attributes
        in: query
        description: Whether CSV has a column for each attribute. JSON always has them.
        required: false
        schema:
          type: boolean
          default: false
      - name: format
        in: query
        description: '`json` or `csv`. Default: by `Accept`, else JSON. For CSV in a generated client, call `rank_csv`.'
        required: false
        schema:
          type: string
          pattern: ^(json|csv)$
      - name: escape
        in: query
        description: Whether CSV puts a `'` before text that a spreadsheet would run as a formula.
        required: false
        schema:
          type: boolean
          default: true
      - name: name
        in: query
        description: A label for people.
        required: false
        schema:
          type: string
      - name: directed
        in: query
        description: 'Whether an edge leads only from its source to its target. Default: what the file says, else true.'
        required: false
        schema:
          type: boolean
      - name: source
        in: query
        description: The column of the node that an edge leaves, by header name or by position from 1.
        required: false
        schema:
          type: string
      - name: target
        in: query
        description: The column of the node that an edge reaches, by header name or by position from 1.
        required: false
        schema:
          type: string
      - name: time
        in: query
        description: The column of the time at which an edge leaves, by header name or by position from 1, or several that hold it together, as `year,month,day`.
        required: false
        schema:
          type: string
      - name: transition
        in: query
        description: The column of each edge's own transition time. Used only if given here or headed `transition`.
        required: false
        schema:
          type: string
      - name: arrival
        in: query
        description: The column of each edge's arrival time. Used only if given here or headed `arrival`.
        required: false
        schema:
          type: string
      - name: weight
        in: query
        description: The column of each edge's weight, a finite number from 0 up. Used only if given here.
        required: false
        schema:
          type: string
      - name: source_attributes
        in: query
        description: '`NAME:COLUMN`, as `role:4`: a column that holds an attribute of the source node. It may be repeated.'
        required: false
        schema:
          type: array
          items:
            type: string
      - name: target_attributes
        in: query
        description: '`NAME:COLUMN`, as `role:5`: a column that holds an attribute of the target node. It may be repeated.'
        required: false
        schema:
          type: array
          items:
            type: string
      - name: split
        in: query
        description: One character that separates several nodes in a cell. A row gives an edge for each source and target.
        required: false
        schema:
          type: string
      - name: bipartite
        in: query
        description: Whether sources and targets are two kinds of node, whose ids are kept apart as `source:7` and `target:7`.
        required: false
        schema:
          type: boolean
      - name: node_list
        in: query
        description: 'Whether the list of nodes in a JSON, GEXF or GraphML file gives attributes. Default: true.'
        required: false
        schema:
          type: boolean
      - name: time_format
        in: query
        description: 'How times are written: a strftime pattern, `day_first`, `month_first`, `year_first`, `decimal_comma` or `decimal_point`.'
        required: false
        schema:
          type: string
      - name: time_zone
        in: query
        description: 'The IANA zone of dates that name none, such as `Europe/Paris`. Default: what the file says, else UTC.'
        required: false
        schema:
          type: string
      - name: time_unit
        in: query
        description: 'What a plain number counts. Default: `s` or `ms` for numbers that look like Unix time, else unknown.'
        required: false
        schema:
          oneOf:
          - type: string
            description: What a time of 1 counts.
            enum:
            - ns
            - us
            - ms
            - s
            - min
            - h
            - d
          - type: 'null'
      - name: input_format
        in: query
        description: The format of the file, inside any compression or archive.
        required: false
        schema:
          oneOf:
          - type: string
            description: The format of a file. `text` is any delimited text, and `json` includes JSON Lines.
            enum:
            - text
            - json
            - parquet
            - xlsx
            - gexf
            - graphml
            - arrow
            - xls
            - ods
          - type: 'null'
      - name: delimiter
        in: query
        description: 'What separates the columns of text: one character, or `tab`, `space`, `comma`, `semicolon` or `bar`.'
        required: false
        schema:
          type: string
      - name: encoding
        in: query
        description: The character encoding of text, such as `utf-8`, `utf-16le` or `windows-1252`.
        required: false
        schema:
          type: string
      - name: header
        in: query
        description: Whether the first row names the columns.
        required: false
        schema:
          type: boolean
      - name: sheet
        in: query
        description: The sheet of a workbook, by name or by position from 1, or the name of one file in an archive.
        required: false
        schema:
          type: string
      - name: on_error
        in: query
        description: 'What a bad row does: `fail` the upload (the default), or `skip`, which counts it in a warning.'
        required: false
        schema:
          oneOf:
          - type: string
            description: What a bad row does.
            enum:
            - fail
            - skip
          - type: 'null'
      - name: measure
        in: query
        description: 'What to rank by. Default: temporal_walk.'
        required: false
        schema:
          type: string
          enum:
          - temporal_walk
          - temporal_katz
          - temporal_pagerank
          - temporal_closeness
          - temporal_betweenness
          - in_degree
          - out_degree
          - static_degree
          - static_betweenness
          - static_closeness
          - random_walk_betweenness
          - simulation
      - name: algorithm
        in: query
        description: 'How walks are counted. stream needs every transition time above 0; auto is stream where that holds, and exact elsewhere. Default: auto. Applies only if measure is temporal_walk or temporal_katz.'
        required: false
        schema:
          type: string
          enum:
          - auto
          - stream
          - approx
          - exact
      - name: weighting
        in: query
        description: 'The weight k(w) of a wait w. length: 1. waiting_time: 1 / (1 + w / time_scale). exponential: 2^(-w / half_life). Default: length. Applies only if measure is temporal_walk or temporal_katz, and weighting_in, weighting_out or weighting_middle is left out.'
        required: false
        schema:
          type: string
          enum:
          - length
          - waiting_time
          - exponential
      - name: weighting_in
        in: query
        description: 'The weighting of incoming walks. Default: weighting. Applies only if measure is temporal_walk.'
        required: false
        schema:
          type: string
          enum:
          - length
          - waiting_time
          - exponential
      - name: weighting_out
        in: query
        description: 'The weighting of outgoing walks. Default: weighting. Applies only if measure is temporal_walk.'
        required: false
        schema:
          type: string
          enum:
          - length
          - waiting_time
          - exponential
      - name: weighting_middle
        in: query
        description: 'The weighting of the wait at the node itself. Default: weighting. Applies only if measure is temporal_walk.'
        required: false
        schema:
          type: string
          enum:
          - length
          - waiting_time
          - exponential
      - name: alpha
        in: query
        description: 'Each step of a walk weighs alpha * k(wait). Default: 0.01 if measure is temporal_katz; else 0.001 if weighting_in is length or exponential; else 1 if weighting_in is waiting_time. Applies only if measure is temporal_walk or temporal_katz, and alpha_in or alpha_out is left out.'
        required: false
        schema:
          type: number
          maximum: 1
          minimum: 0
      - name: alpha_in
        in: query
        description: 'The alpha of incoming walks. Default: alpha if alpha is given; else 0.001 if weighting_in is length or exponential; else 1 if weighting_in is waiting_time. Applies only if measure is temporal_walk.'
        required: false
        schema:
          type: number
          maximum: 1
          minimum: 0
      - name: alpha_out
        in: query
        description: 'The alpha of outgoing walks. Default: alpha if alpha is given; else 0.001 if weighting_out is length or exponential; else 1 if weighting_out is waiting_time. Applies only if measure is temporal_walk.'
        required: false
        schema:
          type: number
          maximum: 1
          minimum: 0
      - name: time_scale
        in: query
        description: 'The wait that halves a step under waiting_time, as 600 or "10m". Default: 1. Applies only if weighting, weighting_in, weighting_out or weighting_middle is waiting_time.'
        required: false
        schema:
          type:
          - number
          - string
      - name: half_life
        in: query
        description: 'The wait that halves a step under exponential, as 3600 or "1h". Default: none, it is required. Applies only if weighting, weighting_in, weighting_out or weighting_middle is exponential.'
        required: false
        schema:
          type:
          - number
          - string
      - name: delta
        in: query
        description: 'The transition time of every edge; 0 allows non-strict walks. Default: the edge''s own, or one tick. Applies only if measure is temporal_walk, temporal_katz, temporal_closeness, temporal_betweenness or simulation, or if to, last or window is given.'
        required: false
        schema:
          type:
          - number
          - string
      - name: epsilon
        in: query
        description: 'The tolerance of approx. Default: 0.001. Applies only if algorithm is approx.'
        required: false
        schema:
          type: number
      - name: max_length
        in: query
        description: 'Most edges in an incoming walk, and in an outgoing walk. Default: no limit. Applies only if measure is temporal_walk or temporal_katz.'
        required: false
        schema:
          type: integer
          minimum: 1
      - name: max_wait
        in: query
        description: 'Longest wait from one edge''s arrival to the next one''s departure, at the ranked node too. It may be 0. Default: no limit. Applies only if measure is temporal_walk or temporal_katz.'
        required: false
        schema:
          type:
          - number
          - string
      - name: backtracking
        in: query
        description: 'With false, no edge of a walk leads to the node that the edge before it came from. That needs every transition time above 0. Default: true. Applies only if measure is temporal_walk or temporal_katz.'
        required: false
        schema:
          type: boolean
      - name: from_nodes
        in: query
        description: 'The nodes at which walks must start, or at all of which each run of a simulation starts. Default: one at random if measure is simulation; else all. Applies only if measure is temporal_walk or simulation, or if direction is in. One label, repeated as needed, or JSON such as {"role":["NUR","MED"]}.'
        required: false
        schema:
          type: array
          items:
            type: string
      - name: to_nodes
        in: query
        description: 'The nodes at which walks must end. Default: all. Applies only if measure is temporal_walk, or if direction is out. One label, repeated as needed, or JSON such as {"role":["NUR","MED"]}.'
        required: false
        schema:
          type: array
          items:
            type: string
      - name: weighted
        in: query
        description: 'Whether the edges'' weights count, so that an edge of weight 3 equals three rows. Default: true if there are weights. Applies only if measure is temporal_walk, temporal_katz, in_degree, out_degree or simulation.'
        required: false
        schema:
          type: boolean
      - name: from
        in: query
        description: Keeps the edges that leave at or after this number or date.
        required: false
        schema:
          type:
          - number
          - string
      - name: to
        in: query
        description: Keeps the edges that arrive at or before this number or date.
        required: false
        schema:
          type:
          - number
          - string
      - name: last
        in: query
        description: 'In place of from: keeps the edges that leave within this length of time before to, or else before the last arrival. Applies only if from is left out.'
        required: false
        schema:
          type:
          - number
          - string
      - name: min_weight
        in: query
        description: Keeps the edges of at least this weight.
        required: false
        schema:
          type: number
      - name: exclude
        in: query
        description: The nodes whose edges are dropped. They stay in the ranking. One label, repeated as needed, or JSON such as {"role":["NUR","MED"]}.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: min_gap
        in: query
        description: Of the rows of a pair of nodes, keeps one only if it leaves at least this long after the last one kept.
        required: false
        schema:
          type:
          - number
          - string
      - name: direction
        in: query
        description: 'Katz counts the walks that end (in) or start (out) at a node. Default: in. Applies only if measure is temporal_katz.'
        required: false
        schema:
          type: string
          enum:
          - in
          - out
      - name: damping
        in: query
        description: 'PageRank''s chance that a walk goes on, below 1. Default: 0.85. Applies only if measure is temporal_pagerank.'
        required: false
        schema:
          type: number
          maximum: 1
          minimum: 0
      - name: beta
        in: query
        description: 'PageRank''s share of a node''s walks that let an edge pass and wait on. Default: 0.5. Applies only if measure is temporal_pagerank.'
        required: false
        schema:
          type: number
          maximum: 1
          minimum: 0
      - name: samples
        in: query
        description: 'Estimates betweenness from this many source nodes. Default: all. Applies only if measure is temporal_betweenness or static_betweenness.'
        required: false
        schema:
          type: integer
          minimum: 1
      - name: transmission
        in: query
        description: 'The chance that an edge of weight 1 passes the spread on. auto finds the chance at which a run reaches a quarter as many further nodes as it does at 1. Default: auto. Applies only if measure is simulation.'
        required: false
        schema:
          type:
          - number
          - string
          examples:
          - 0.01
          - auto
      - name: infectious_for
        in: query
        description: 'The mean time for which a reached node passes the spread on. Each node''s is drawn from an exponential distribution. Default: for ever. Applies only if measure is simulation.'
        required: false
        schema:
          type:
          - number
          - string
      - name: start
        in: query
        description: 'When a starting node is reached: at its first edge, or at one random time for each run. Default: first_edge. Applies only if measure is simulation.'
        required: false
        schema:
          type: string
          enum:
          - first_edge
          - random
      - name: runs
        in: query
        description: 'How many times the spread is simulated. Default: 10000. Applies only if measure is simulation.'
        required: false
        schema:
          type: integer
          minimum: 1
      - name: seed
        in: query
        description: 'Decides the sample, or the runs of a simulation. Default: 0. Applies only if samples is given, or if measure is simulation.'
        required: false
        schema:
          type: integer
          minimum: 0
      requestBody:
        description: The file itself, under any content type, or a form with a `file` part. Delimited text, JSON, JSON Lines, Parquet, Arrow, xlsx, xls, ods, GEXF and GraphML are recognised by their content, also inside gzip, bzip2, xz, zstd, zip and tar.
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/EdgeList'
            example:
              directed: false
              edges:
              - source: a
                target: b
                time: 1
              - - b
                - c
                - 2
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              required:
              - file
              properties:
                file:
                  type: string
                  format: binary
          text/plain:
            schema:
              type: string
            example: |
              source,target,time
              a,b,1
              b,c,2
              c,a,3
        required: true
      responses:
        '200':
          description: The ranking, with `read_as` and `warnings`.
          headers:
            Walkrank-Warnings:
              schema:
                type: string
              description: 'With CSV, if there are any: the `warnings` as a JSON list in ASCII, of at most 3,000 bytes. Every warning is in it, and a `detail` that was cut short to fit ends in `…`.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Ranking'
            text/csv:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Unauthorized'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/rank.csv:
    post:
      tags:
      - rankings
      summary: Rank a file in one call, as CSV.
      description: The same as `rank` with `format=csv`.
      operationId: rank_csv
      parameters:
      - name: k
        in: query
        description: 'How many rows, or `all`. Default: 10, or all that `node` names.'
        required: false
        schema:
          anyOf:
          - type: integer
            minimum: 1
          - type: string
            enum:
            - all
      - name: offset
        in: query
        description: Rows to leave out first.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: node
        in: query
        description: Only the node with this label. It may be repeated.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: search
        in: query
        description: Only the nodes whose label or an attribute holds this text, whatever the case and accents.
        required: false
        schema:
          type: string
      - name: where
        in: query
        description: |-
          Only the nodes with this attribute, as `role:NUR`, or without it, as `role:`. It may be repeated: a node must
          have one of the values of every name. Ranks stay as they are.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: nonzero
        in: query
        description: Whether to leave out the nodes that score 0.
        required: false
        schema:
          type: boolean
          default: false
      - name: attributes
        in: query
        description: Whether CSV has a column for each attribute. JSON always has them.
        required: false
        schema:
          type: boolean
          default: false
      - name: escape
        in: query
        description: Whether CSV puts a `'` before text that a spreadsheet would run as a formula.
        required: false
        schema:
          type: boolean
          default: true
      - name: name
        in: query
        description: A label for people.
        required: false
        schema:
          type: string
      - name: directed
        in: query
        description: 'Whether an edge leads only from its source to its target. Default: what the file says, else true.'
        required: false
        schema:
          type: boolean
      - name: source
        in: query
        description: The column of the node that an edge leaves, by header name or by position from 1.
        required: false
        schema:
          type: string
      - name: target
        in: query
        description: The column of the node that an edge reaches, by header name or by position from 1.
        required: false
        schema:
          type: string
      - name: time
        in: query
        description: The column of the time at which an edge leaves, by header name or by position from 1, or several that hold it together, as `year,month,day`.
        required: false
        schema:
          type: string
      - name: transition
        in: query
        description: The column of each edge's own transition time. Used only if given here or headed `transition`.
        required: false
        schema:
          type: string
      - name: arrival
        in: query
        description: The column of each edge's arrival time. Used only if given here or headed `arrival`.
        required: false
        schema:
          type: string
      - name: weight
        in: query
        description: The column of each edge's weight, a finite number from 0 up. Used only if given here.
        required: false
        schema:
          type: string
      - name: source_attributes
        in: query
        description: '`NAME:COLUMN`, as `role:4`: a column that holds an attribute of the source node. It may be repeated.'
        required: false
        schema:
          type: array
          items:
            type: string
      - name: target_attributes
        in: query
        description: '`NAME:COLUMN`, as `role:5`: a column that holds an attribute of the target node. It may be repeated.'
        required: false
        schema:
          type: array
          items:
            type: string
      - name: split
        in: query
        description: One character that separates several nodes in a cell. A row gives an edge for each source and target.
        required: false
        schema:
          type: string
      - name: bipartite
        in: query
        description: Whether sources and targets are two kinds of node, whose ids are kept apart as `source:7` and `target:7`.
        required: false
        schema:
          type: boolean
      - name: node_list
        in: query
        description: 'Whether the list of nodes in a JSON, GEXF or GraphML file gives attributes. Default: true.'
        required: false
        schema:
          type: boolean
      - name: time_format
        in: query
        description: 'How times are written: a strftime pattern, `day_first`, `month_first`, `year_first`, `decimal_comma` or `decimal_point`.'
        required: false
        schema:
          type: string
      - name: time_zone
        in: query
        description: 'The IANA zone of dates that name none, such as `Europe/Paris`. Default: what the file says, else UTC.'
        required: false
        schema:
          type: string
      - name: time_unit
        in: query
        description: 'What a plain number counts. Default: `s` or `ms` for numbers that look like Unix time, else unknown.'
        required: false
        schema:
          oneOf:
          - type: string
            description: What a time of 1 counts.
            enum:
            - ns
            - us
            - ms
            - s
            - min
            - h
            - d
          - type: 'null'
      - name: input_format
        in: query
        description: The format of the file, inside any compression or archive.
        required: false
        schema:
          oneOf:
          - type: string
            description: The format of a file. `text` is any delimited text, and `json` includes JSON Lines.
            enum:
            - text
            - json
            - parquet
            - xlsx
            - gexf
            - graphml
            - arrow
            - xls
            - ods
          - type: 'null'
      - name: delimiter
        in: query
        description: 'What separates the columns of text: one character, or `tab`, `space`, `comma`, `semicolon` or `bar`.'
        required: false
        schema:
          type: string
      - name: encoding
        in: query
        description: The character encoding of text, such as `utf-8`, `utf-16le` or `windows-1252`.
        required: false
        schema:
          type: string
      - name: header
        in: query
        description: Whether the first row names the columns.
        required: false
        schema:
          type: boolean
      - name: sheet
        in: query
        description: The sheet of a workbook, by name or by position from 1, or the name of one file in an archive.
        required: false
        schema:
          type: string
      - name: on_error
        in: query
        description: 'What a bad row does: `fail` the upload (the default), or `skip`, which counts it in a warning.'
        required: false
        schema:
          oneOf:
          - type: string
            description: What a bad row does.
            enum:
            - fail
            - skip
          - type: 'null'
      - name: measure
        in: query
        description: 'What to rank by. Default: temporal_walk.'
        required: false
        schema:
          type: string
          enum:
          - temporal_walk
          - temporal_katz
          - temporal_pagerank
          - temporal_closeness
          - temporal_betweenness
          - in_degree
          - out_degree
          - static_degree
          - static_betweenness
          - static_closeness
          - random_walk_betweenness
          - simulation
      - name: algorithm
        in: query
        description: 'How walks are counted. stream needs every transition time above 0; auto is stream where that holds, and exact elsewhere. Default: auto. Applies only if measure is temporal_walk or temporal_katz.'
        required: false
        schema:
          type: string
          enum:
          - auto
          - stream
          - approx
          - exact
      - name: weighting
        in: query
        description: 'The weight k(w) of a wait w. length: 1. waiting_time: 1 / (1 + w / time_scale). exponential: 2^(-w / half_life). Default: length. Applies only if measure is temporal_walk or temporal_katz, and weighting_in, weighting_out or weighting_middle is left out.'
        required: false
        schema:
          type: string
          enum:
          - length
          - waiting_time
          - exponential
      - name: weighting_in
        in: query
        description: 'The weighting of incoming walks. Default: weighting. Applies only if measure is temporal_walk.'
        required: false
        schema:
          type: string
          enum:
          - length
          - waiting_time
          - exponential
      - name: weighting_out
        in: query
        description: 'The weighting of outgoing walks. Default: weighting. Applies only if measure is temporal_walk.'
        required: false
        schema:
          type: string
          enum:
          - length
          - waiting_time
          - exponential
      - name: weighting_middle
        in: query
        description: 'The weighting of the wait at the node itself. Default: weighting. Applies only if measure is temporal_walk.'
        required: false
        schema:
          type: string
          enum:
          - length
          - waiting_time
          - exponential
      - name: alpha
        in: query
        description: 'Each step of a walk weighs alpha * k(wait). Default: 0.01 if measure is temporal_katz; else 0.001 if weighting_in is length or exponential; else 1 if weighting_in is waiting_time. Applies only if measure is temporal_walk or temporal_katz, and alpha_in or alpha_out is left out.'
        required: false
        schema:
          type: number
          maximum: 1
          minimum: 0
      - name: alpha_in
        in: query
        description: 'The alpha of incoming walks. Default: alpha if alpha is given; else 0.001 if weighting_in is length or exponential; else 1 if weighting_in is waiting_time. Applies only if measure is temporal_walk.'
        required: false
        schema:
          type: number
          maximum: 1
          minimum: 0
      - name: alpha_out
        in: query
        description: 'The alpha of outgoing walks. Default: alpha if alpha is given; else 0.001 if weighting_out is length or exponential; else 1 if weighting_out is waiting_time. Applies only if measure is temporal_walk.'
        required: false
        schema:
          type: number
          maximum: 1
          minimum: 0
      - name: time_scale
        in: query
        description: 'The wait that halves a step under waiting_time, as 600 or "10m". Default: 1. Applies only if weighting, weighting_in, weighting_out or weighting_middle is waiting_time.'
        required: false
        schema:
          type:
          - number
          - string
      - name: half_life
        in: query
        description: 'The wait that halves a step under exponential, as 3600 or "1h". Default: none, it is required. Applies only if weighting, weighting_in, weighting_out or weighting_middle is exponential.'
        required: false
        schema:
          type:
          - number
          - string
      - name: delta
        in: query
        description: 'The transition time of every edge; 0 allows non-strict walks. Default: the edge''s own, or one tick. Applies only if measure is temporal_walk, temporal_katz, temporal_closeness, temporal_betweenness or simulation, or if to, last or window is given.'
        required: false
        schema:
          type:
          - number
          - string
      - name: epsilon
        in: query
        description: 'The tolerance of approx. Default: 0.001. Applies only if algorithm is approx.'
        required: false
        schema:
          type: number
      - name: max_length
        in: query
        description: 'Most edges in an incoming walk, and in an outgoing walk. Default: no limit. Applies only if measure is temporal_walk or temporal_katz.'
        required: false
        schema:
          type: integer
          minimum: 1
      - name: max_wait
        in: query
        description: 'Longest wait from one edge''s arrival to the next one''s departure, at the ranked node too. It may be 0. Default: no limit. Applies only if measure is temporal_walk or temporal_katz.'
        required: false
        schema:
          type:
          - number
          - string
      - name: backtracking
        in: query
        description: 'With false, no edge of a walk leads to the node that the edge before it came from. That needs every transition time above 0. Default: true. Applies only if measure is temporal_walk or temporal_katz.'
        required: false
        schema:
          type: boolean
      - name: from_nodes
        in: query
        description: 'The nodes at which walks must start, or at all of which each run of a simulation starts. Default: one at random if measure is simulation; else all. Applies only if measure is temporal_walk or simulation, or if direction is in. One label, repeated as needed, or JSON such as {"role":["NUR","MED"]}.'
        required: false
        schema:
          type: array
          items:
            type: string
      - name: to_nodes
        in: query
        description: 'The nodes at which walks must end. Default: all. Applies only if measure is temporal_walk, or if direction is out. One label, repeated as needed, or JSON such as {"role":["NUR","MED"]}.'
        required: false
        schema:
          type: array
          items:
            type: string
      - name: weighted
        in: query
        description: 'Whether the edges'' weights count, so that an edge of weight 3 equals three rows. Default: true if there are weights. Applies only if measure is temporal_walk, temporal_katz, in_degree, out_degree or simulation.'
        required: false
        schema:
          type: boolean
      - name: from
        in: query
        description: Keeps the edges that leave at or after this number or date.
        required: false
        schema:
          type:
          - number
          - string
      - name: to
        in: query
        description: Keeps the edges that arrive at or before this number or date.
        required: false
        schema:
          type:
          - number
          - string
      - name: last
        in: query
        description: 'In place of from: keeps the edges that leave within this length of time before to, or else before the last arrival. Applies only if from is left out.'
        required: false
        schema:
          type:
          - number
          - string
      - name: min_weight
        in: query
        description: Keeps the edges of at least this weight.
        required: false
        schema:
          type: number
      - name: exclude
        in: query
        description: The nodes whose edges are dropped. They stay in the ranking. One label, repeated as needed, or JSON such as {"role":["NUR","MED"]}.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: min_gap
        in: query
        description: Of the rows of a pair of nodes, keeps one only if it leaves at least this long after the last one kept.
        required: false
        schema:
          type:
          - number
          - string
      - name: direction
        in: query
        description: 'Katz counts the walks that end (in) or start (out) at a node. Default: in. Applies only if measure is temporal_katz.'
        required: false
        schema:
          type: string
          enum:
          - in
          - out
      - name: damping
        in: query
        description: 'PageRank''s chance that a walk goes on, below 1. Default: 0.85. Applies only if measure is temporal_pagerank.'
        required: false
        schema:
          type: number
          maximum: 1
          minimum: 0
      - name: beta
        in: query
        description: 'PageRank''s share of a node''s walks that let an edge pass and wait on. Default: 0.5. Applies only if measure is temporal_pagerank.'
        required: false
        schema:
          type: number
          maximum: 1
          minimum: 0
      - name: samples
        in: query
        description: 'Estimates betweenness from this many source nodes. Default: all. Applies only if measure is temporal_betweenness or static_betweenness.'
        required: false
        schema:
          type: integer
          minimum: 1
      - name: transmission
        in: query
        description: 'The chance that an edge of weight 1 passes the spread on. auto finds the chance at which a run reaches a quarter as many further nodes as it does at 1. Default: auto. Applies only if measure is simulation.'
        required: false
        schema:
          type:
          - number
          - string
          examples:
          - 0.01
          - auto
      - name: infectious_for
        in: query
        description: 'The mean time for which a reached node passes the spread on. Each node''s is drawn from an exponential distribution. Default: for ever. Applies only if measure is simulation.'
        required: false
        schema:
          type:
          - number
          - string
      - name: start
        in: query
        description: 'When a starting node is reached: at its first edge, or at one random time for each run. Default: first_edge. Applies only if measure is simulation.'
        required: false
        schema:
          type: string
          enum:
          - first_edge
          - random
      - name: runs
        in: query
        description: 'How many times the spread is simulated. Default: 10000. Applies only if measure is simulation.'
        required: false
        schema:
          type: integer
          minimum: 1
      - name: seed
        in: query
        description: 'Decides the sample, or the runs of a simulation. Default: 0. Applies only if samples is given, or if measure is simulation.'
        required: false
        schema:
          type: integer
          minimum: 0
      requestBody:
        description: The file itself, under any content type, or a form with a `file` part. Delimited text, JSON, JSON Lines, Parquet, Arrow, xlsx, xls, ods, GEXF and GraphML are recognised by their content, also inside gzip, bzip2, xz, zstd, zip and tar.
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/EdgeList'
            example:
              directed: false
              edges:
              - source: a
                target: b
                time: 1
              - - b
                - c
                - 2
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              required:
              - file
              properties:
                file:
                  type: string
                  format: binary
          text/plain:
            schema:
              type: string
            example: |
              source,target,time
              a,b,1
              b,c,2
              c,a,3
        required: true
      responses:
        '200':
          description: The rows, after a header.
          headers:
            Walkrank-Warnings:
              schema:
                type: string
              description: 'With CSV, if there are any: the `warnings` as a JSON list in ASCII, of at most 3,000 bytes. Every warning is in it, and a `detail` that was cut short to fit ends in `…`.'
          content:
            text/csv:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Unauthorized'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/graphs:
    get:
      tags:
      - graphs
      summary: List graphs.
      description: The most recently uploaded or replaced comes first.
      operationId: list_graphs
      parameters:
      - name: limit
        in: query
        description: Most items to return.
        required: false
        schema:
          type: integer
          default: 100
          maximum: 1000
          minimum: 1
      - name: after
        in: query
        description: The `next` of the page before.
        required: false
        schema:
          type: string
      responses:
        '200':
          description: A page of graphs.
          content:
            application/json:
              schema:
                type: object
                description: A page of a list.
                required:
                - items
                - next
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      description: A stored temporal graph.
                      required:
                      - id
                      - name
                      - version
                      - directed
                      - nodes
                      - edges
                      - transitions
                      - weighted
                      - attributes
                      - time
                      - read_as
                      - warnings
                      - created_at
                      properties:
                        id:
                          $ref: '#/components/schemas/GraphId'
                        name:
                          type: string
                          description: A label for people. By default the file's name in a form, else the id.
                          example: contacts.csv
                        version:
                          type: integer
                          format: int64
                          description: Rises with every append, trim, replace and table of nodes.
                          example: 1
                          minimum: 0
                        directed:
                          type: boolean
                          description: Whether edges run one way.
                        nodes:
                          type: integer
                          format: int64
                          description: Distinct labels, those with only self-loops included.
                          example: 1899
                          minimum: 0
                        edges:
                          type: integer
                          format: int64
                          description: 'The rows kept: an undirected edge counts once.'
                          example: 59835
                          minimum: 0
                        transitions:
                          type: boolean
                          description: Whether edges have their own transition times.
                        weighted:
                          type: boolean
                          description: Whether edges have weights.
                        attributes:
                          type: array
                          items:
                            type: string
                          description: The names of the node attributes.
                        time:
                          $ref: '#/components/schemas/GraphTime'
                        read_as:
                          $ref: '#/components/schemas/ReadAs'
                        warnings:
                          type: array
                          items:
                            $ref: '#/components/schemas/Warning'
                          description: What the reader noticed; after appends, the newest of each kind.
                        created_at:
                          type: string
                          format: date-time
                          description: When it was uploaded or last replaced.
                  next:
                    type:
                    - string
                    - 'null'
                    description: Pass it as `after` for the next page; null on the last.
                  damaged:
                    type: array
                    items:
                      type: string
                    description: The ids of the items on this page whose stored rows cannot be read. Left out if there are none.
        '401':
          $ref: '#/components/responses/Unauthorized'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
    post:
      tags:
      - graphs
      summary: Store a graph under a generated id.
      description: The file is read as it streams in. If a row is bad, nothing is stored.
      operationId: create_graph
      parameters:
      - name: name
        in: query
        description: A label for people.
        required: false
        schema:
          type: string
      - name: directed
        in: query
        description: 'Whether an edge leads only from its source to its target. Default: what the file says, else true.'
        required: false
        schema:
          type: boolean
      - name: source
        in: query
        description: The column of the node that an edge leaves, by header name or by position from 1.
        required: false
        schema:
          type: string
      - name: target
        in: query
        description: The column of the node that an edge reaches, by header name or by position from 1.
        required: false
        schema:
          type: string
      - name: time
        in: query
        description: The column of the time at which an edge leaves, by header name or by position from 1, or several that hold it together, as `year,month,day`.
        required: false
        schema:
          type: string
      - name: transition
        in: query
        description: The column of each edge's own transition time. Used only if given here or headed `transition`.
        required: false
        schema:
          type: string
      - name: arrival
        in: query
        description: The column of each edge's arrival time. Used only if given here or headed `arrival`.
        required: false
        schema:
          type: string
      - name: weight
        in: query
        description: The column of each edge's weight, a finite number from 0 up. Used only if given here.
        required: false
        schema:
          type: string
      - name: source_attributes
        in: query
        description: '`NAME:COLUMN`, as `role:4`: a column that holds an attribute of the source node. It may be repeated.'
        required: false
        schema:
          type: array
          items:
            type: string
      - name: target_attributes
        in: query
        description: '`NAME:COLUMN`, as `role:5`: a column that holds an attribute of the target node. It may be repeated.'
        required: false
        schema:
          type: array
          items:
            type: string
      - name: split
        in: query
        description: One character that separates several nodes in a cell. A row gives an edge for each source and target.
        required: false
        schema:
          type: string
      - name: bipartite
        in: query
        description: Whether sources and targets are two kinds of node, whose ids are kept apart as `source:7` and `target:7`.
        required: false
        schema:
          type: boolean
      - name: node_list
        in: query
        description: 'Whether the list of nodes in a JSON, GEXF or GraphML file gives attributes. Default: true.'
        required: false
        schema:
          type: boolean
      - name: time_format
        in: query
        description: 'How times are written: a strftime pattern, `day_first`, `month_first`, `year_first`, `decimal_comma` or `decimal_point`.'
        required: false
        schema:
          type: string
      - name: time_zone
        in: query
        description: 'The IANA zone of dates that name none, such as `Europe/Paris`. Default: what the file says, else UTC.'
        required: false
        schema:
          type: string
      - name: time_unit
        in: query
        description: 'What a plain number counts. Default: `s` or `ms` for numbers that look like Unix time, else unknown.'
        required: false
        schema:
          oneOf:
          - type: string
            description: What a time of 1 counts.
            enum:
            - ns
            - us
            - ms
            - s
            - min
            - h
            - d
          - type: 'null'
      - name: input_format
        in: query
        description: The format of the file, inside any compression or archive.
        required: false
        schema:
          oneOf:
          - type: string
            description: The format of a file. `text` is any delimited text, and `json` includes JSON Lines.
            enum:
            - text
            - json
            - parquet
            - xlsx
            - gexf
            - graphml
            - arrow
            - xls
            - ods
          - type: 'null'
      - name: delimiter
        in: query
        description: 'What separates the columns of text: one character, or `tab`, `space`, `comma`, `semicolon` or `bar`.'
        required: false
        schema:
          type: string
      - name: encoding
        in: query
        description: The character encoding of text, such as `utf-8`, `utf-16le` or `windows-1252`.
        required: false
        schema:
          type: string
      - name: header
        in: query
        description: Whether the first row names the columns.
        required: false
        schema:
          type: boolean
      - name: sheet
        in: query
        description: The sheet of a workbook, by name or by position from 1, or the name of one file in an archive.
        required: false
        schema:
          type: string
      - name: on_error
        in: query
        description: 'What a bad row does: `fail` the upload (the default), or `skip`, which counts it in a warning.'
        required: false
        schema:
          oneOf:
          - type: string
            description: What a bad row does.
            enum:
            - fail
            - skip
          - type: 'null'
      requestBody:
        description: The file itself, under any content type, or a form with a `file` part. Delimited text, JSON, JSON Lines, Parquet, Arrow, xlsx, xls, ods, GEXF and GraphML are recognised by their content, also inside gzip, bzip2, xz, zstd, zip and tar.
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/EdgeList'
            example:
              directed: false
              edges:
              - source: a
                target: b
                time: 1
              - - b
                - c
                - 2
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              required:
              - file
              properties:
                file:
                  type: string
                  format: binary
          text/plain:
            schema:
              type: string
            example: |
              source,target,time
              a,b,1
              b,c,2
              c,a,3
        required: true
      responses:
        '201':
          description: The graph.
          headers:
            ETag:
              schema:
                type: string
              description: For `If-Match`.
            Location:
              schema:
                type: string
              description: Its URL.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Graph'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/graphs/{id}:
    get:
      tags:
      - graphs
      summary: Describe a graph.
      description: Its size, its times, and how its file was read.
      operationId: get_graph
      parameters:
      - name: id
        in: path
        description: 'The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.'
        required: true
        schema:
          type: string
      responses:
        '200':
          description: The graph.
          headers:
            ETag:
              schema:
                type: string
              description: Changes with every write, and is never used twice.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Graph'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
    put:
      tags:
      - graphs
      summary: Store a graph under this id, or replace the one that is there.
      description: Earlier jobs keep their rankings, and queued ones still rank the graph that they were queued on.
      operationId: put_graph
      parameters:
      - name: id
        in: path
        description: 'The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.'
        required: true
        schema:
          type: string
      - name: name
        in: query
        description: A label for people.
        required: false
        schema:
          type: string
      - name: directed
        in: query
        description: 'Whether an edge leads only from its source to its target. Default: what the file says, else true.'
        required: false
        schema:
          type: boolean
      - name: source
        in: query
        description: The column of the node that an edge leaves, by header name or by position from 1.
        required: false
        schema:
          type: string
      - name: target
        in: query
        description: The column of the node that an edge reaches, by header name or by position from 1.
        required: false
        schema:
          type: string
      - name: time
        in: query
        description: The column of the time at which an edge leaves, by header name or by position from 1, or several that hold it together, as `year,month,day`.
        required: false
        schema:
          type: string
      - name: transition
        in: query
        description: The column of each edge's own transition time. Used only if given here or headed `transition`.
        required: false
        schema:
          type: string
      - name: arrival
        in: query
        description: The column of each edge's arrival time. Used only if given here or headed `arrival`.
        required: false
        schema:
          type: string
      - name: weight
        in: query
        description: The column of each edge's weight, a finite number from 0 up. Used only if given here.
        required: false
        schema:
          type: string
      - name: source_attributes
        in: query
        description: '`NAME:COLUMN`, as `role:4`: a column that holds an attribute of the source node. It may be repeated.'
        required: false
        schema:
          type: array
          items:
            type: string
      - name: target_attributes
        in: query
        description: '`NAME:COLUMN`, as `role:5`: a column that holds an attribute of the target node. It may be repeated.'
        required: false
        schema:
          type: array
          items:
            type: string
      - name: split
        in: query
        description: One character that separates several nodes in a cell. A row gives an edge for each source and target.
        required: false
        schema:
          type: string
      - name: bipartite
        in: query
        description: Whether sources and targets are two kinds of node, whose ids are kept apart as `source:7` and `target:7`.
        required: false
        schema:
          type: boolean
      - name: node_list
        in: query
        description: 'Whether the list of nodes in a JSON, GEXF or GraphML file gives attributes. Default: true.'
        required: false
        schema:
          type: boolean
      - name: time_format
        in: query
        description: 'How times are written: a strftime pattern, `day_first`, `month_first`, `year_first`, `decimal_comma` or `decimal_point`.'
        required: false
        schema:
          type: string
      - name: time_zone
        in: query
        description: 'The IANA zone of dates that name none, such as `Europe/Paris`. Default: what the file says, else UTC.'
        required: false
        schema:
          type: string
      - name: time_unit
        in: query
        description: 'What a plain number counts. Default: `s` or `ms` for numbers that look like Unix time, else unknown.'
        required: false
        schema:
          oneOf:
          - type: string
            description: What a time of 1 counts.
            enum:
            - ns
            - us
            - ms
            - s
            - min
            - h
            - d
          - type: 'null'
      - name: input_format
        in: query
        description: The format of the file, inside any compression or archive.
        required: false
        schema:
          oneOf:
          - type: string
            description: The format of a file. `text` is any delimited text, and `json` includes JSON Lines.
            enum:
            - text
            - json
            - parquet
            - xlsx
            - gexf
            - graphml
            - arrow
            - xls
            - ods
          - type: 'null'
      - name: delimiter
        in: query
        description: 'What separates the columns of text: one character, or `tab`, `space`, `comma`, `semicolon` or `bar`.'
        required: false
        schema:
          type: string
      - name: encoding
        in: query
        description: The character encoding of text, such as `utf-8`, `utf-16le` or `windows-1252`.
        required: false
        schema:
          type: string
      - name: header
        in: query
        description: Whether the first row names the columns.
        required: false
        schema:
          type: boolean
      - name: sheet
        in: query
        description: The sheet of a workbook, by name or by position from 1, or the name of one file in an archive.
        required: false
        schema:
          type: string
      - name: on_error
        in: query
        description: 'What a bad row does: `fail` the upload (the default), or `skip`, which counts it in a warning.'
        required: false
        schema:
          oneOf:
          - type: string
            description: What a bad row does.
            enum:
            - fail
            - skip
          - type: 'null'
      - name: If-Match
        in: header
        description: Writes only if the graph still has this `ETag`, else answers 412.
        required: false
        schema:
          type: string
      - name: If-None-Match
        in: header
        description: With `*`, writes only if there is no such graph, else answers 412.
        required: false
        schema:
          type: string
      requestBody:
        description: The file itself, under any content type, or a form with a `file` part. Delimited text, JSON, JSON Lines, Parquet, Arrow, xlsx, xls, ods, GEXF and GraphML are recognised by their content, also inside gzip, bzip2, xz, zstd, zip and tar.
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/EdgeList'
            example:
              directed: false
              edges:
              - source: a
                target: b
                time: 1
              - - b
                - c
                - 2
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              required:
              - file
              properties:
                file:
                  type: string
                  format: binary
          text/plain:
            schema:
              type: string
            example: |
              source,target,time
              a,b,1
              b,c,2
              c,a,3
        required: true
      responses:
        '200':
          description: Replaced.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Graph'
        '201':
          description: Created.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Graph'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
    delete:
      tags:
      - graphs
      summary: Delete a graph.
      description: Its leaderboards and jobs are canceled and removed.
      operationId: delete_graph
      parameters:
      - name: id
        in: path
        description: 'The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.'
        required: true
        schema:
          type: string
      - name: If-Match
        in: header
        description: Writes only if the graph still has this `ETag`, else answers 412.
        required: false
        schema:
          type: string
      responses:
        '204':
          description: Deleted.
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
    patch:
      tags:
      - graphs
      summary: Rename a graph.
      description: Its version stays, and its `ETag` changes.
      operationId: rename_graph
      parameters:
      - name: id
        in: path
        description: 'The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.'
        required: true
        schema:
          type: string
      - name: If-Match
        in: header
        description: Writes only if the graph still has this `ETag`, else answers 412.
        required: false
        schema:
          type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/GraphChanges'
        required: true
      responses:
        '200':
          description: The graph.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Graph'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/graphs/{id}/edges:
    get:
      tags:
      - graphs
      summary: List a graph's edges.
      description: In order of time, and of upload at equal times. CSV has them all, in a form that can be uploaded again.
      operationId: list_edges
      parameters:
      - name: id
        in: path
        description: 'The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.'
        required: true
        schema:
          type: string
      - name: node
        in: query
        description: Only the edges that leave or reach the node with this label. It may be repeated.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: from
        in: query
        description: Only the edges that leave at or after this number or date.
        required: false
        schema:
          type: string
      - name: to
        in: query
        description: Only the edges that arrive at or before this number or date.
        required: false
        schema:
          type: string
      - name: limit
        in: query
        description: 'Most edges in a page of JSON. Default: 100.'
        required: false
        schema:
          type: integer
          format: int32
          maximum: 1000
          minimum: 1
      - name: after
        in: query
        description: The `next` of the page before.
        required: false
        schema:
          type: string
      - name: format
        in: query
        description: '`json` for a page, or `csv` for all. Default: by `Accept`, else JSON. For CSV in a generated client, call `list_edges_csv`.'
        required: false
        schema:
          type: string
          pattern: ^(json|csv)$
      - name: escape
        in: query
        description: Whether CSV puts a `'` before a label that a spreadsheet would run as a formula. That changes the label.
        required: false
        schema:
          type: boolean
          default: false
      - name: times
        in: query
        description: '`number` for times in the graph''s unit, or `iso` for ISO 8601 dates, which needs a graph with a unit.'
        required: false
        schema:
          type: string
          default: number
          pattern: ^(number|iso)$
      - name: time_zone
        in: query
        description: 'With `times=iso`: a zone such as `Europe/Berlin`, or an offset such as `-05:00`. Default: UTC.'
        required: false
        schema:
          type: string
      - name: version
        in: query
        description: This version of the graph, and not the newest. If a trim or a replace came after it, the answer is 409.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 0
      responses:
        '200':
          description: The edges.
          content:
            application/json:
              schema:
                type: object
                description: A page of a list.
                required:
                - items
                - next
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      description: One edge.
                      required:
                      - source
                      - target
                      - time
                      properties:
                        source:
                          type: string
                        target:
                          type: string
                        time:
                          $ref: '#/components/schemas/WrittenTime'
                          description: When it leaves.
                        weight:
                          type:
                          - number
                          - 'null'
                          format: double
                          description: If the graph has weights.
                        transition:
                          oneOf:
                          - $ref: '#/components/schemas/Time'
                            description: If edges take their own transition times. It is in the graph's unit, but in seconds in CSV with `times=iso`.
                          - type: 'null'
                  next:
                    type:
                    - string
                    - 'null'
                    description: Pass it as `after` for the next page; null on the last.
                  damaged:
                    type: array
                    items:
                      type: string
                    description: The ids of the items on this page whose stored rows cannot be read. Left out if there are none.
            text/csv:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
    post:
      tags:
      - graphs
      summary: Add edges to a graph, in any time order and any format.
      description: All are added or none. With `If-Match`, a retry cannot add them twice. An empty JSON list changes nothing.
      operationId: append_edges
      parameters:
      - name: id
        in: path
        description: 'The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.'
        required: true
        schema:
          type: string
      - name: name
        in: query
        description: A label for people.
        required: false
        schema:
          type: string
      - name: directed
        in: query
        description: 'Whether an edge leads only from its source to its target. Default: what the file says, else true.'
        required: false
        schema:
          type: boolean
      - name: source
        in: query
        description: The column of the node that an edge leaves, by header name or by position from 1.
        required: false
        schema:
          type: string
      - name: target
        in: query
        description: The column of the node that an edge reaches, by header name or by position from 1.
        required: false
        schema:
          type: string
      - name: time
        in: query
        description: The column of the time at which an edge leaves, by header name or by position from 1, or several that hold it together, as `year,month,day`.
        required: false
        schema:
          type: string
      - name: transition
        in: query
        description: The column of each edge's own transition time. Used only if given here or headed `transition`.
        required: false
        schema:
          type: string
      - name: arrival
        in: query
        description: The column of each edge's arrival time. Used only if given here or headed `arrival`.
        required: false
        schema:
          type: string
      - name: weight
        in: query
        description: The column of each edge's weight, a finite number from 0 up. Used only if given here.
        required: false
        schema:
          type: string
      - name: source_attributes
        in: query
        description: '`NAME:COLUMN`, as `role:4`: a column that holds an attribute of the source node. It may be repeated.'
        required: false
        schema:
          type: array
          items:
            type: string
      - name: target_attributes
        in: query
        description: '`NAME:COLUMN`, as `role:5`: a column that holds an attribute of the target node. It may be repeated.'
        required: false
        schema:
          type: array
          items:
            type: string
      - name: split
        in: query
        description: One character that separates several nodes in a cell. A row gives an edge for each source and target.
        required: false
        schema:
          type: string
      - name: bipartite
        in: query
        description: Whether sources and targets are two kinds of node, whose ids are kept apart as `source:7` and `target:7`.
        required: false
        schema:
          type: boolean
      - name: node_list
        in: query
        description: 'Whether the list of nodes in a JSON, GEXF or GraphML file gives attributes. Default: true.'
        required: false
        schema:
          type: boolean
      - name: time_format
        in: query
        description: 'How times are written: a strftime pattern, `day_first`, `month_first`, `year_first`, `decimal_comma` or `decimal_point`.'
        required: false
        schema:
          type: string
      - name: time_zone
        in: query
        description: 'The IANA zone of dates that name none, such as `Europe/Paris`. Default: what the file says, else UTC.'
        required: false
        schema:
          type: string
      - name: time_unit
        in: query
        description: 'What a plain number counts. Default: `s` or `ms` for numbers that look like Unix time, else unknown.'
        required: false
        schema:
          oneOf:
          - type: string
            description: What a time of 1 counts.
            enum:
            - ns
            - us
            - ms
            - s
            - min
            - h
            - d
          - type: 'null'
      - name: input_format
        in: query
        description: The format of the file, inside any compression or archive.
        required: false
        schema:
          oneOf:
          - type: string
            description: The format of a file. `text` is any delimited text, and `json` includes JSON Lines.
            enum:
            - text
            - json
            - parquet
            - xlsx
            - gexf
            - graphml
            - arrow
            - xls
            - ods
          - type: 'null'
      - name: delimiter
        in: query
        description: 'What separates the columns of text: one character, or `tab`, `space`, `comma`, `semicolon` or `bar`.'
        required: false
        schema:
          type: string
      - name: encoding
        in: query
        description: The character encoding of text, such as `utf-8`, `utf-16le` or `windows-1252`.
        required: false
        schema:
          type: string
      - name: header
        in: query
        description: Whether the first row names the columns.
        required: false
        schema:
          type: boolean
      - name: sheet
        in: query
        description: The sheet of a workbook, by name or by position from 1, or the name of one file in an archive.
        required: false
        schema:
          type: string
      - name: on_error
        in: query
        description: 'What a bad row does: `fail` the upload (the default), or `skip`, which counts it in a warning.'
        required: false
        schema:
          oneOf:
          - type: string
            description: What a bad row does.
            enum:
            - fail
            - skip
          - type: 'null'
      - name: If-Match
        in: header
        description: Writes only if the graph still has this `ETag`, else answers 412.
        required: false
        schema:
          type: string
      - name: create
        in: query
        description: Whether a graph that does not exist is created from these edges.
        required: false
        schema:
          type: boolean
          default: false
      requestBody:
        description: The file itself, under any content type, or a form with a `file` part. Delimited text, JSON, JSON Lines, Parquet, Arrow, xlsx, xls, ods, GEXF and GraphML are recognised by their content, also inside gzip, bzip2, xz, zstd, zip and tar.
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/EdgeList'
            example:
              directed: false
              edges:
              - source: a
                target: b
                time: 1
              - - b
                - c
                - 2
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              required:
              - file
              properties:
                file:
                  type: string
                  format: binary
          text/plain:
            schema:
              type: string
            example: |
              source,target,time
              a,b,1
              b,c,2
              c,a,3
        required: true
      responses:
        '200':
          description: The graph. It has version 0 if an empty list left it uncreated.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Graph'
        '201':
          description: 'With `create`: the new graph.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Graph'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
    delete:
      tags:
      - graphs
      summary: Drop a graph's oldest edges.
      description: The nodes that then have none go too. To earlier jobs it is a replace.
      operationId: trim_edges
      parameters:
      - name: id
        in: path
        description: 'The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.'
        required: true
        schema:
          type: string
      - name: before
        in: query
        description: The edges that leave earlier than this number or date are dropped. To drop all, delete the graph.
        required: true
        schema:
          type: string
        example: '2'
      - name: If-Match
        in: header
        description: Writes only if the graph still has this `ETag`, else answers 412.
        required: false
        schema:
          type: string
      responses:
        '200':
          description: The graph, with its version raised.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Graph'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/graphs/{id}/edges.csv:
    get:
      tags:
      - graphs
      summary: List a graph's edges, as CSV.
      description: The same as `list_edges` with `format=csv`.
      operationId: list_edges_csv
      parameters:
      - name: id
        in: path
        description: 'The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.'
        required: true
        schema:
          type: string
      - name: node
        in: query
        description: Only the edges that leave or reach the node with this label. It may be repeated.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: from
        in: query
        description: Only the edges that leave at or after this number or date.
        required: false
        schema:
          type: string
      - name: to
        in: query
        description: Only the edges that arrive at or before this number or date.
        required: false
        schema:
          type: string
      - name: after
        in: query
        description: The `next` of the page before.
        required: false
        schema:
          type: string
      - name: escape
        in: query
        description: Whether CSV puts a `'` before a label that a spreadsheet would run as a formula. That changes the label.
        required: false
        schema:
          type: boolean
          default: false
      - name: times
        in: query
        description: '`number` for times in the graph''s unit, or `iso` for ISO 8601 dates, which needs a graph with a unit.'
        required: false
        schema:
          type: string
          default: number
          pattern: ^(number|iso)$
      - name: time_zone
        in: query
        description: 'With `times=iso`: a zone such as `Europe/Berlin`, or an offset such as `-05:00`. Default: UTC.'
        required: false
        schema:
          type: string
      - name: version
        in: query
        description: This version of the graph, and not the newest. If a trim or a replace came after it, the answer is 409.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 0
      responses:
        '200':
          description: The rows, after a header.
          content:
            text/csv:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/graphs/{id}/events:
    get:
      tags:
      - graphs
      summary: Follow a graph.
      description: 'Server-sent events, each with the graph as its data: now, and as it changes, until it is deleted.'
      operationId: follow_graph
      parameters:
      - name: id
        in: path
        description: 'The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.'
        required: true
        schema:
          type: string
      - name: access_token
        in: query
        description: The read key, for an `EventSource`, which cannot send a header. No other key is taken here.
        required: false
        schema:
          type: string
      responses:
        '200':
          description: An event for the newest version, whenever there is one.
          content:
            text/event-stream: {}
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/graphs/{id}/nodes:
    put:
      tags:
      - graphs
      summary: Give the nodes attributes.
      description: |-
        The body is a table in any input format, with a label in each row and text beside it. It replaces the
        attributes of its names. Labels with no edge are kept for later appends, and not ranked.
      operationId: put_nodes
      parameters:
      - name: id
        in: path
        description: 'The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.'
        required: true
        schema:
          type: string
      - name: node
        in: query
        description: 'The column of the labels, by header name or by position from 1. Default: the first.'
        required: false
        schema:
          type: string
      - name: names
        in: query
        description: The names of the other columns of a file with no header, as `class,sex`.
        required: false
        schema:
          type: string
      - name: input_format
        in: query
        description: The format of the file, inside any compression or archive.
        required: false
        schema:
          oneOf:
          - type: string
            description: The format of a file. `text` is any delimited text, and `json` includes JSON Lines.
            enum:
            - text
            - json
            - parquet
            - xlsx
            - gexf
            - graphml
            - arrow
            - xls
            - ods
          - type: 'null'
      - name: delimiter
        in: query
        description: 'What separates the columns of text: one character, or `tab`, `space`, `comma`, `semicolon` or `bar`.'
        required: false
        schema:
          type: string
      - name: encoding
        in: query
        description: The character encoding of text, such as `utf-8`, `utf-16le` or `windows-1252`.
        required: false
        schema:
          type: string
      - name: header
        in: query
        description: Whether the first row names the columns.
        required: false
        schema:
          type: boolean
      - name: sheet
        in: query
        description: The sheet of a workbook, by name or by position from 1, or the name of one file in an archive.
        required: false
        schema:
          type: string
      - name: on_error
        in: query
        description: 'What a bad row does: `fail` the upload (the default), or `skip`, which counts it in a warning.'
        required: false
        schema:
          oneOf:
          - type: string
            description: What a bad row does.
            enum:
            - fail
            - skip
          - type: 'null'
      - name: If-Match
        in: header
        description: Writes only if the graph still has this `ETag`, else answers 412.
        required: false
        schema:
          type: string
      requestBody:
        description: The table itself, under any content type, or a form with a `file` part.
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NodeList'
            example:
              nodes:
              - id: a
                role: nurse
              - id: b
                role: patient
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              required:
              - file
              properties:
                file:
                  type: string
                  format: binary
          text/plain:
            schema:
              type: string
            example: |
              node,role
              a,nurse
              b,patient
        required: true
      responses:
        '200':
          description: The graph, with its version raised.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Graph'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/graphs/{id}/stats:
    get:
      tags:
      - graphs
      summary: Measure a graph.
      description: The size of its line graph, counted without building it, and its activity over time.
      operationId: get_stats
      parameters:
      - name: id
        in: path
        description: 'The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.'
        required: true
        schema:
          type: string
      - name: delta
        in: query
        description: 'The transition time of every edge. Default: the edges'' own, else one tick.'
        required: false
        schema:
          type: string
      - name: buckets
        in: query
        description: The most spans in `activity`.
        required: false
        schema:
          type: integer
          format: int32
          default: 100
          maximum: 10000
          minimum: 1
      responses:
        '200':
          description: The figures.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Stats'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/graphs/{id}/jobs:
    post:
      tags:
      - jobs
      summary: Queue a job.
      description: |-
        The body is a JSON object of job parameters, or empty, whatever its content type.
        A bad parameter is refused before anything is queued.
      operationId: create_job
      parameters:
      - name: id
        in: path
        description: 'The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.'
        required: true
        schema:
          type: string
      - name: wait
        in: query
        description: Holds the answer until there is a result, for at most this many seconds.
        required: false
        schema:
          type: number
          format: double
          maximum: 300
          minimum: 0
        example: 30
      - name: reuse
        in: query
        description: |-
          Answers with a queued, running or succeeded job of the same version and parameters, if there is one.
          The read key may ask for this, and gets a 403 if there is none.
        required: false
        schema:
          type: boolean
          default: false
      - name: expires
        in: query
        description: |-
          The job is deleted once it has not been read for this long, as `10m` or in seconds. Default: it is kept.
          A job that is reused keeps the longer of the two lifetimes.
        required: false
        schema:
          type: string
      - name: version
        in: query
        description: This version of the graph, and not the newest. If a trim or a replace came after it, the answer is 409.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 0
      requestBody:
        description: Job parameters.
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/JobParams'
        required: false
      responses:
        '200':
          description: 'With `wait`: the job, which has ended. With `reuse`: a job that was there already.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        '202':
          description: The job, which has not ended yet.
          headers:
            Location:
              schema:
                type: string
              description: Its URL.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/graphs/{id}/ranking:
    get:
      tags:
      - rankings
      summary: Read a graph's newest ranking.
      description: |-
        That of its most recently queued job that has succeeded: a fixed URL for a dashboard of your own.
        The jobs of walkrank's dashboard, which have the tag `dashboard`, count only if `tag` asks for them or no other job matches.
      operationId: get_graph_ranking
      parameters:
      - name: id
        in: path
        description: 'The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.'
        required: true
        schema:
          type: string
      - name: measure
        in: query
        description: 'The job''s measure. Default: `temporal_walk`, or any with `tag`.'
        required: false
        schema:
          type: string
      - name: tag
        in: query
        description: The job's tag.
        required: false
        schema:
          type: string
      - name: k
        in: query
        description: 'How many rows, or `all`. Default: 10, or all that `node` names.'
        required: false
        schema:
          anyOf:
          - type: integer
            minimum: 1
          - type: string
            enum:
            - all
      - name: offset
        in: query
        description: Rows to leave out first.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: node
        in: query
        description: Only the node with this label. It may be repeated.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: search
        in: query
        description: Only the nodes whose label or an attribute holds this text, whatever the case and accents.
        required: false
        schema:
          type: string
      - name: where
        in: query
        description: |-
          Only the nodes with this attribute, as `role:NUR`, or without it, as `role:`. It may be repeated: a node must
          have one of the values of every name. Ranks stay as they are.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: nonzero
        in: query
        description: Whether to leave out the nodes that score 0.
        required: false
        schema:
          type: boolean
          default: false
      - name: attributes
        in: query
        description: Whether CSV has a column for each attribute. JSON always has them.
        required: false
        schema:
          type: boolean
          default: false
      - name: format
        in: query
        description: '`json` or `csv`. Default: by `Accept`, else JSON. For CSV in a generated client, call `get_graph_ranking_csv`.'
        required: false
        schema:
          type: string
          pattern: ^(json|csv)$
      - name: escape
        in: query
        description: Whether CSV puts a `'` before text that a spreadsheet would run as a formula.
        required: false
        schema:
          type: boolean
          default: true
      responses:
        '200':
          description: The ranking.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Ranking'
            text/csv:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/graphs/{id}/ranking.csv:
    get:
      tags:
      - rankings
      summary: Read a graph's newest ranking, as CSV.
      description: The same as `get_graph_ranking` with `format=csv`.
      operationId: get_graph_ranking_csv
      parameters:
      - name: id
        in: path
        description: 'The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.'
        required: true
        schema:
          type: string
      - name: measure
        in: query
        description: 'The job''s measure. Default: `temporal_walk`, or any with `tag`.'
        required: false
        schema:
          type: string
      - name: tag
        in: query
        description: The job's tag.
        required: false
        schema:
          type: string
      - name: k
        in: query
        description: 'How many rows, or `all`. Default: 10, or all that `node` names.'
        required: false
        schema:
          anyOf:
          - type: integer
            minimum: 1
          - type: string
            enum:
            - all
      - name: offset
        in: query
        description: Rows to leave out first.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: node
        in: query
        description: Only the node with this label. It may be repeated.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: search
        in: query
        description: Only the nodes whose label or an attribute holds this text, whatever the case and accents.
        required: false
        schema:
          type: string
      - name: where
        in: query
        description: |-
          Only the nodes with this attribute, as `role:NUR`, or without it, as `role:`. It may be repeated: a node must
          have one of the values of every name. Ranks stay as they are.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: nonzero
        in: query
        description: Whether to leave out the nodes that score 0.
        required: false
        schema:
          type: boolean
          default: false
      - name: attributes
        in: query
        description: Whether CSV has a column for each attribute. JSON always has them.
        required: false
        schema:
          type: boolean
          default: false
      - name: escape
        in: query
        description: Whether CSV puts a `'` before text that a spreadsheet would run as a formula.
        required: false
        schema:
          type: boolean
          default: true
      responses:
        '200':
          description: The rows, after a header.
          content:
            text/csv:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/graphs/{id}/leaderboards:
    get:
      tags:
      - leaderboards
      summary: List a graph's leaderboards.
      description: The most recently put comes first.
      operationId: list_leaderboards
      parameters:
      - name: id
        in: path
        description: 'The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.'
        required: true
        schema:
          type: string
      - name: limit
        in: query
        description: Most items to return.
        required: false
        schema:
          type: integer
          default: 100
          maximum: 1000
          minimum: 1
      - name: after
        in: query
        description: The `next` of the page before.
        required: false
        schema:
          type: string
      responses:
        '200':
          description: A page of leaderboards.
          content:
            application/json:
              schema:
                type: object
                description: A page of a list.
                required:
                - items
                - next
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      description: A ranking that follows its graph.
                      required:
                      - name
                      - params
                      - graph_version
                      - error
                      properties:
                        name:
                          type: string
                          example: top
                        params:
                          $ref: '#/components/schemas/JobParams'
                          description: 'The parameters that apply, with their defaults for the graph as it is now: itself a valid request.'
                        graph_version:
                          type:
                          - integer
                          - 'null'
                          format: int64
                          description: The version that its newest ranking is of; null until it has one.
                          minimum: 0
                        error:
                          oneOf:
                          - $ref: '#/components/schemas/Problem'
                            description: Why the newest refresh failed, if it did.
                          - type: 'null'
                  next:
                    type:
                    - string
                    - 'null'
                    description: Pass it as `after` for the next page; null on the last.
                  damaged:
                    type: array
                    items:
                      type: string
                    description: The ids of the items on this page whose stored rows cannot be read. Left out if there are none.
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/graphs/{id}/leaderboards/{name}:
    get:
      tags:
      - leaderboards
      summary: Read a leaderboard.
      description: Its newest ranking. It answers 409 while it has none, or none of `version` or later.
      operationId: get_leaderboard
      parameters:
      - name: id
        in: path
        description: 'The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.'
        required: true
        schema:
          type: string
      - name: name
        in: path
        description: The leaderboard, named as a graph is.
        required: true
        schema:
          type: string
      - name: version
        in: query
        description: The ranking must be of this version of the graph, or of a later one.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 0
      - name: wait
        in: query
        description: Holds the answer until there is a result, for at most this many seconds.
        required: false
        schema:
          type: number
          format: double
          maximum: 300
          minimum: 0
        example: 30
      - name: k
        in: query
        description: 'How many rows, or `all`. Default: 10, or all that `node` names.'
        required: false
        schema:
          anyOf:
          - type: integer
            minimum: 1
          - type: string
            enum:
            - all
      - name: offset
        in: query
        description: Rows to leave out first.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: node
        in: query
        description: Only the node with this label. It may be repeated.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: search
        in: query
        description: Only the nodes whose label or an attribute holds this text, whatever the case and accents.
        required: false
        schema:
          type: string
      - name: where
        in: query
        description: |-
          Only the nodes with this attribute, as `role:NUR`, or without it, as `role:`. It may be repeated: a node must
          have one of the values of every name. Ranks stay as they are.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: nonzero
        in: query
        description: Whether to leave out the nodes that score 0.
        required: false
        schema:
          type: boolean
          default: false
      - name: attributes
        in: query
        description: Whether CSV has a column for each attribute. JSON always has them.
        required: false
        schema:
          type: boolean
          default: false
      - name: format
        in: query
        description: '`json` or `csv`. Default: by `Accept`, else JSON. For CSV in a generated client, call `get_leaderboard_csv`.'
        required: false
        schema:
          type: string
          pattern: ^(json|csv)$
      - name: escape
        in: query
        description: Whether CSV puts a `'` before text that a spreadsheet would run as a formula.
        required: false
        schema:
          type: boolean
          default: true
      responses:
        '200':
          description: The ranking, with `error`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Ranking'
            text/csv:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
    put:
      tags:
      - leaderboards
      summary: Keep a ranking current.
      description: |-
        The body is job parameters, or empty. The graph is ranked with them now, and again after every append, trim and
        replace. Other parameters under the same name start afresh; the same ones only try a failed refresh again.
      operationId: put_leaderboard
      parameters:
      - name: id
        in: path
        description: 'The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.'
        required: true
        schema:
          type: string
      - name: name
        in: path
        description: The leaderboard, named as a graph is.
        required: true
        schema:
          type: string
      requestBody:
        description: Job parameters, without `window` or `goal`.
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/JobParams'
        required: false
      responses:
        '200':
          description: Replaced.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Leaderboard'
        '201':
          description: Created.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Leaderboard'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
    delete:
      tags:
      - leaderboards
      summary: Delete a leaderboard.
      description: A refresh that is under way stops.
      operationId: delete_leaderboard
      parameters:
      - name: id
        in: path
        description: 'The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.'
        required: true
        schema:
          type: string
      - name: name
        in: path
        description: The leaderboard, named as a graph is.
        required: true
        schema:
          type: string
      responses:
        '204':
          description: Deleted.
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/graphs/{id}/leaderboards/{name}/ranking.csv:
    get:
      tags:
      - leaderboards
      summary: Read a leaderboard, as CSV.
      description: The same as `get_leaderboard` with `format=csv`.
      operationId: get_leaderboard_csv
      parameters:
      - name: id
        in: path
        description: 'The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.'
        required: true
        schema:
          type: string
      - name: name
        in: path
        description: The leaderboard, named as a graph is.
        required: true
        schema:
          type: string
      - name: version
        in: query
        description: The ranking must be of this version of the graph, or of a later one.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 0
      - name: wait
        in: query
        description: Holds the answer until there is a result, for at most this many seconds.
        required: false
        schema:
          type: number
          format: double
          maximum: 300
          minimum: 0
        example: 30
      - name: k
        in: query
        description: 'How many rows, or `all`. Default: 10, or all that `node` names.'
        required: false
        schema:
          anyOf:
          - type: integer
            minimum: 1
          - type: string
            enum:
            - all
      - name: offset
        in: query
        description: Rows to leave out first.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: node
        in: query
        description: Only the node with this label. It may be repeated.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: search
        in: query
        description: Only the nodes whose label or an attribute holds this text, whatever the case and accents.
        required: false
        schema:
          type: string
      - name: where
        in: query
        description: |-
          Only the nodes with this attribute, as `role:NUR`, or without it, as `role:`. It may be repeated: a node must
          have one of the values of every name. Ranks stay as they are.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: nonzero
        in: query
        description: Whether to leave out the nodes that score 0.
        required: false
        schema:
          type: boolean
          default: false
      - name: attributes
        in: query
        description: Whether CSV has a column for each attribute. JSON always has them.
        required: false
        schema:
          type: boolean
          default: false
      - name: escape
        in: query
        description: Whether CSV puts a `'` before text that a spreadsheet would run as a formula.
        required: false
        schema:
          type: boolean
          default: true
      responses:
        '200':
          description: The rows, after a header.
          content:
            text/csv:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/graphs/{id}/leaderboards/{name}/events:
    get:
      tags:
      - leaderboards
      summary: Follow a leaderboard.
      description: 'Server-sent events, each with a ranking in JSON as its data: now, and after each refresh, until it is deleted.'
      operationId: follow_leaderboard
      parameters:
      - name: id
        in: path
        description: 'The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.'
        required: true
        schema:
          type: string
      - name: name
        in: path
        description: The leaderboard, named as a graph is.
        required: true
        schema:
          type: string
      - name: k
        in: query
        description: 'How many rows, or `all`. Default: 10, or all that `node` names.'
        required: false
        schema:
          anyOf:
          - type: integer
            minimum: 1
          - type: string
            enum:
            - all
      - name: offset
        in: query
        description: Rows to leave out first.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: node
        in: query
        description: Only the node with this label. It may be repeated.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: search
        in: query
        description: Only the nodes whose label or an attribute holds this text, whatever the case and accents.
        required: false
        schema:
          type: string
      - name: where
        in: query
        description: |-
          Only the nodes with this attribute, as `role:NUR`, or without it, as `role:`. It may be repeated: a node must
          have one of the values of every name. Ranks stay as they are.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: nonzero
        in: query
        description: Whether to leave out the nodes that score 0.
        required: false
        schema:
          type: boolean
          default: false
      - name: attributes
        in: query
        description: Whether CSV has a column for each attribute. JSON always has them.
        required: false
        schema:
          type: boolean
          default: false
      - name: format
        in: query
        description: '`json` or `csv`. Default: by `Accept`, else JSON.'
        required: false
        schema:
          type: string
          pattern: ^(json|csv)$
      - name: escape
        in: query
        description: Whether CSV puts a `'` before text that a spreadsheet would run as a formula.
        required: false
        schema:
          type: boolean
          default: true
      - name: access_token
        in: query
        description: The read key, for an `EventSource`, which cannot send a header. No other key is taken here.
        required: false
        schema:
          type: string
      responses:
        '200':
          description: An event for the newest ranking, whenever there is one.
          content:
            text/event-stream: {}
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/jobs:
    get:
      tags:
      - jobs
      summary: List jobs.
      description: The most recently queued comes first.
      operationId: list_jobs
      parameters:
      - name: limit
        in: query
        description: Most items to return.
        required: false
        schema:
          type: integer
          default: 100
          maximum: 1000
          minimum: 1
      - name: after
        in: query
        description: The `next` of the page before.
        required: false
        schema:
          type: string
      - name: graph
        in: query
        description: Only the jobs of this graph.
        required: false
        schema:
          type: string
      - name: status
        in: query
        description: Only the jobs with this status.
        required: false
        schema:
          type: string
          description: Where a job is in its life. The last three are final.
          enum:
          - queued
          - running
          - succeeded
          - failed
          - canceled
      - name: measure
        in: query
        description: Only the jobs of this measure.
        required: false
        schema:
          type: string
      - name: tag
        in: query
        description: Only the jobs with this tag.
        required: false
        schema:
          type: string
      responses:
        '200':
          description: A page of jobs.
          content:
            application/json:
              schema:
                type: object
                description: A page of a list.
                required:
                - items
                - next
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      description: One computation on one version of a graph.
                      required:
                      - id
                      - graph
                      - graph_version
                      - status
                      - progress
                      - params
                      - created_at
                      - started_at
                      - finished_at
                      - error
                      - result
                      - notes
                      properties:
                        id:
                          $ref: '#/components/schemas/JobId'
                        graph:
                          $ref: '#/components/schemas/GraphId'
                        graph_version:
                          type: integer
                          format: int64
                          description: The version that the job was queued on.
                          example: 1
                          minimum: 0
                        status:
                          $ref: '#/components/schemas/Status'
                        progress:
                          type: number
                          format: double
                          description: The part of the work that is done.
                          maximum: 1
                          minimum: 0
                        params:
                          $ref: '#/components/schemas/JobParams'
                          description: 'The parameters that apply, with their defaults: itself a valid request.'
                        created_at:
                          type: string
                          format: date-time
                        started_at:
                          type:
                          - string
                          - 'null'
                          format: date-time
                        finished_at:
                          type:
                          - string
                          - 'null'
                          format: date-time
                        error:
                          oneOf:
                          - $ref: '#/components/schemas/Problem'
                          - type: 'null'
                        result:
                          oneOf:
                          - $ref: '#/components/schemas/JobResult'
                          - type: 'null'
                        notes:
                          type: array
                          items:
                            $ref: '#/components/schemas/Note'
                          description: What may surprise in its result. Empty until it has succeeded.
                        expires:
                          type:
                          - number
                          - 'null'
                          format: double
                          description: It is deleted once it has not been read for this many seconds. Left out if it does not expire.
                  next:
                    type:
                    - string
                    - 'null'
                    description: Pass it as `after` for the next page; null on the last.
                  damaged:
                    type: array
                    items:
                      type: string
                    description: The ids of the items on this page whose stored rows cannot be read. Left out if there are none.
        '401':
          $ref: '#/components/responses/Unauthorized'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/jobs/{id}:
    get:
      tags:
      - jobs
      summary: Read a job.
      description: A failed job is an answer like any other, with the reason in `error`.
      operationId: get_job
      parameters:
      - name: id
        in: path
        description: The job.
        required: true
        schema:
          type: string
      - name: wait
        in: query
        description: Holds the answer until there is a result, for at most this many seconds.
        required: false
        schema:
          type: number
          format: double
          maximum: 300
          minimum: 0
        example: 30
      responses:
        '200':
          description: The job.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
    delete:
      tags:
      - jobs
      summary: Delete a job.
      description: It stops if it is running, and its result is removed.
      operationId: delete_job
      parameters:
      - name: id
        in: path
        description: The job.
        required: true
        schema:
          type: string
      responses:
        '204':
          description: Deleted.
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/jobs/{id}/cancel:
    post:
      tags:
      - jobs
      summary: Cancel a job.
      description: A running job stops within a second. One that has ended stays as it is.
      operationId: cancel_job
      parameters:
      - name: id
        in: path
        description: The job.
        required: true
        schema:
          type: string
      responses:
        '200':
          description: The job.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/jobs/{id}/events:
    get:
      tags:
      - jobs
      summary: Follow a job.
      description: Server-sent events, each with the job as its data, until the job ends. The last has the id `ended`.
      operationId: follow_job
      parameters:
      - name: id
        in: path
        description: The job.
        required: true
        schema:
          type: string
      - name: access_token
        in: query
        description: The read key, for an `EventSource`, which cannot send a header. No other key is taken here.
        required: false
        schema:
          type: string
      responses:
        '200':
          description: An event whenever the job has moved on.
          content:
            text/event-stream: {}
        '204':
          description: 'With `Last-Event-ID: ended`, which makes an `EventSource` stop reconnecting.'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/jobs/{id}/ranking:
    get:
      tags:
      - rankings
      summary: Read a job's ranking.
      description: A job that has not succeeded answers 409.
      operationId: get_job_ranking
      parameters:
      - name: id
        in: path
        description: The job.
        required: true
        schema:
          type: string
      - name: k
        in: query
        description: 'How many rows, or `all`. Default: 10, or all that `node` names.'
        required: false
        schema:
          anyOf:
          - type: integer
            minimum: 1
          - type: string
            enum:
            - all
      - name: offset
        in: query
        description: Rows to leave out first.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: node
        in: query
        description: Only the node with this label. It may be repeated.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: search
        in: query
        description: Only the nodes whose label or an attribute holds this text, whatever the case and accents.
        required: false
        schema:
          type: string
      - name: where
        in: query
        description: |-
          Only the nodes with this attribute, as `role:NUR`, or without it, as `role:`. It may be repeated: a node must
          have one of the values of every name. Ranks stay as they are.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: nonzero
        in: query
        description: Whether to leave out the nodes that score 0.
        required: false
        schema:
          type: boolean
          default: false
      - name: attributes
        in: query
        description: Whether CSV has a column for each attribute. JSON always has them.
        required: false
        schema:
          type: boolean
          default: false
      - name: format
        in: query
        description: '`json` or `csv`. Default: by `Accept`, else JSON. For CSV in a generated client, call `get_job_ranking_csv`.'
        required: false
        schema:
          type: string
          pattern: ^(json|csv)$
      - name: escape
        in: query
        description: Whether CSV puts a `'` before text that a spreadsheet would run as a formula.
        required: false
        schema:
          type: boolean
          default: true
      responses:
        '200':
          description: The ranking.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Ranking'
            text/csv:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/jobs/{id}/ranking.csv:
    get:
      tags:
      - rankings
      summary: Read a job's ranking, as CSV.
      description: The same as `get_job_ranking` with `format=csv`.
      operationId: get_job_ranking_csv
      parameters:
      - name: id
        in: path
        description: The job.
        required: true
        schema:
          type: string
      - name: k
        in: query
        description: 'How many rows, or `all`. Default: 10, or all that `node` names.'
        required: false
        schema:
          anyOf:
          - type: integer
            minimum: 1
          - type: string
            enum:
            - all
      - name: offset
        in: query
        description: Rows to leave out first.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: node
        in: query
        description: Only the node with this label. It may be repeated.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: search
        in: query
        description: Only the nodes whose label or an attribute holds this text, whatever the case and accents.
        required: false
        schema:
          type: string
      - name: where
        in: query
        description: |-
          Only the nodes with this attribute, as `role:NUR`, or without it, as `role:`. It may be repeated: a node must
          have one of the values of every name. Ranks stay as they are.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: nonzero
        in: query
        description: Whether to leave out the nodes that score 0.
        required: false
        schema:
          type: boolean
          default: false
      - name: attributes
        in: query
        description: Whether CSV has a column for each attribute. JSON always has them.
        required: false
        schema:
          type: boolean
          default: false
      - name: escape
        in: query
        description: Whether CSV puts a `'` before text that a spreadsheet would run as a formula.
        required: false
        schema:
          type: boolean
          default: true
      responses:
        '200':
          description: The rows, after a header.
          content:
            text/csv:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/jobs/{id}/explanation:
    get:
      tags:
      - insights
      summary: Explain a node's score.
      description: |-
        For `temporal_walk` jobs: where its walks come from, where they go, when, and how many go straight back.
        After the graph has been replaced this answers 409.
      operationId: explain
      parameters:
      - name: id
        in: path
        description: The job.
        required: true
        schema:
          type: string
      - name: node
        in: query
        description: The node's label.
        required: true
        schema:
          type: string
      - name: buckets
        in: query
        description: The job's stretch of time is cut into at most this many spans for `times`.
        required: false
        schema:
          type: integer
          format: int32
          default: 50
          maximum: 10000
          minimum: 1
      - name: k
        in: query
        description: 'How many nodes, or `all`. Default: 10.'
        required: false
        schema:
          anyOf:
          - type: integer
            minimum: 1
          - type: string
            enum:
            - all
      responses:
        '200':
          description: The score, split three ways.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Explanation'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/jobs/{id}/walks:
    get:
      tags:
      - insights
      summary: Draw walks through a node.
      description: |-
        For `temporal_walk` jobs: each walk is drawn in proportion to its part in the node's score.
        After the graph has been replaced this answers 409.
      operationId: draw_walks
      parameters:
      - name: id
        in: path
        description: The job.
        required: true
        schema:
          type: string
      - name: node
        in: query
        description: The node's label.
        required: true
        schema:
          type: string
      - name: k
        in: query
        description: How many walks.
        required: false
        schema:
          type: integer
          format: int32
          default: 5
          maximum: 10000
          minimum: 1
      - name: seed
        in: query
        description: The same seed draws the same walks.
        required: false
        schema:
          type: integer
          format: int64
          default: 0
          minimum: 0
      - name: times
        in: query
        description: '`number` for times in the graph''s unit, or `iso` for ISO 8601 dates, which needs a graph with a unit.'
        required: false
        schema:
          type: string
          default: number
          pattern: ^(number|iso)$
      - name: time_zone
        in: query
        description: 'With `times=iso`: a zone such as `Europe/Berlin`, or an offset such as `-05:00`. Default: UTC.'
        required: false
        schema:
          type: string
      responses:
        '200':
          description: The walks.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Walks'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/jobs/{id}/groups:
    get:
      tags:
      - insights
      summary: Add a job's scores up by an attribute.
      description: Nodes have the attributes of the job's own version of the graph.
      operationId: get_groups
      parameters:
      - name: id
        in: path
        description: The job.
        required: true
        schema:
          type: string
      - name: by
        in: query
        description: The name of an attribute.
        required: true
        schema:
          type: string
      - name: k
        in: query
        description: 'Only this many groups, those with the largest shares. Default: all.'
        required: false
        schema:
          type: integer
          minimum: 1
      responses:
        '200':
          description: A group for each value.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Groups'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/jobs/{id}/network:
    get:
      tags:
      - insights
      summary: Read the network of the top nodes.
      description: After the graph has been replaced this answers 409.
      operationId: get_network
      parameters:
      - name: id
        in: path
        description: The job.
        required: true
        schema:
          type: string
      - name: k
        in: query
        description: 'How many nodes, or `all`. Default: 10.'
        required: false
        schema:
          anyOf:
          - type: integer
            minimum: 1
          - type: string
            enum:
            - all
      responses:
        '200':
          description: The nodes and their links.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Network'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/jobs/{id}/timeline:
    get:
      tags:
      - insights
      summary: Read a job's rolling windows.
      description: For jobs with `window`. Each window holds only its top `keep` nodes.
      operationId: get_timeline
      parameters:
      - name: id
        in: path
        description: The job.
        required: true
        schema:
          type: string
      - name: k
        in: query
        description: 'How many nodes, or `all`. Default: 10.'
        required: false
        schema:
          anyOf:
          - type: integer
            minimum: 1
          - type: string
            enum:
            - all
      - name: node
        in: query
        description: Only this node, where it is among those kept. It may be repeated.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: times
        in: query
        description: '`number` for times in the graph''s unit, or `iso` for ISO 8601 dates, which needs a graph with a unit.'
        required: false
        schema:
          type: string
          default: number
          pattern: ^(number|iso)$
      - name: time_zone
        in: query
        description: 'With `times=iso`: a zone such as `Europe/Berlin`, or an offset such as `-05:00`. Default: UTC.'
        required: false
        schema:
          type: string
      responses:
        '200':
          description: The windows, in order of time.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Timeline'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/jobs/{id}/plan:
    get:
      tags:
      - insights
      summary: Read a job's plan.
      description: 'For `simulation` jobs with `goal`: the nodes to stop, start or watch, and how they do beside each rival''s.'
      operationId: get_plan
      parameters:
      - name: id
        in: path
        description: The job.
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: '`json`, or `csv` with a row for each strategy and pick. Default: by `Accept`, else JSON. For CSV in a generated client, call `get_plan_csv`.'
        required: false
        schema:
          type: string
          pattern: ^(json|csv)$
      - name: escape
        in: query
        description: Whether CSV puts a `'` before text that a spreadsheet would run as a formula.
        required: false
        schema:
          type: boolean
          default: true
      responses:
        '200':
          description: The plan and its rivals.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Plan'
            text/csv:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/jobs/{id}/plan.csv:
    get:
      tags:
      - insights
      summary: Read a job's plan, as CSV.
      description: The same as `get_plan` with `format=csv`.
      operationId: get_plan_csv
      parameters:
      - name: id
        in: path
        description: The job.
        required: true
        schema:
          type: string
      - name: escape
        in: query
        description: Whether CSV puts a `'` before text that a spreadsheet would run as a formula.
        required: false
        schema:
          type: boolean
          default: true
      responses:
        '200':
          description: The rows, after a header.
          content:
            text/csv:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Unauthorized'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /v1/correlations:
    get:
      tags:
      - insights
      summary: Compare rankings.
      description: Kendall's tau-b and the overlap of the top nodes, for every pair of jobs. Nodes are matched by label.
      operationId: correlate
      parameters:
      - name: jobs
        in: query
        description: The ids of 2 to 32 succeeded jobs, with commas between.
        required: true
        schema:
          type: string
      - name: top
        in: query
        description: 'Compares only the union of each pair''s top nodes: a number, or a percentage such as `1%`.'
        required: false
        schema:
          type: string
        example: 1%
      responses:
        '200':
          description: The two matrices.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Correlations'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '422':
          $ref: '#/components/responses/Invalid'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
  /healthz:
    get:
      tags:
      - service
      summary: Liveness.
      description: Answers as long as the process does.
      operationId: health
      responses:
        '200':
          description: Alive.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
        default:
          $ref: '#/components/responses/Error'
  /readyz:
    get:
      tags:
      - service
      summary: Readiness.
      description: Answers 503 while the database or the file store is down, or the database is read-only.
      operationId: ready
      responses:
        '200':
          description: Ready.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
        default:
          $ref: '#/components/responses/Error'
  /metrics:
    get:
      tags:
      - service
      summary: Metrics.
      description: Requests, the depth of the queue, job times and memory.
      operationId: metrics
      responses:
        '200':
          description: Prometheus text.
          content:
            text/plain:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Unauthorized'
        default:
          $ref: '#/components/responses/Error'
      security:
      - key: []
      - {}
components:
  schemas:
    Activity:
      type: object
      description: The edges that leave at `from` or later, and before `to`.
      required:
      - from
      - to
      - edges
      properties:
        from:
          $ref: '#/components/schemas/Time'
        to:
          $ref: '#/components/schemas/Time'
        edges:
          type: integer
          format: int64
          minimum: 0
    Algorithm:
      type: string
      description: |-
        How walks are counted. `stream` needs every transition time above 0; `auto` is `stream` where
        it applies and `exact` elsewhere; `approx` iterates until it is within `epsilon`.
      enum:
      - auto
      - stream
      - approx
      - exact
    Choice:
      type: object
      description: One reading of a file that has several.
      required:
      - options
      - preview
      properties:
        options:
          type: object
          description: The upload options that pick this reading.
          additionalProperties: {}
          propertyNames:
            type: string
        preview:
          type: string
          description: What the file says when it is read this way.
    Code:
      type: string
      description: The kind of a failure, for programs to branch on. As text it is in snake case.
      enum:
      - bad_request
      - unauthorized
      - forbidden
      - not_found
      - method_not_allowed
      - not_ready
      - conflict
      - version_mismatch
      - too_large
      - invalid_parameter
      - invalid_graph
      - ambiguous_input
      - diverges
      - queue_full
      - internal
      - unavailable
      - insufficient_memory
      - storage_full
      - timeout
    Column:
      oneOf:
      - type: integer
        format: int32
        minimum: 0
      - type: string
      description: 'A column of a table: its position from 1, or its name in the header.'
    ColumnSample:
      type: object
      description: A column of the file.
      required:
      - position
      - examples
      properties:
        position:
          type: integer
          format: int32
          description: From 1.
          minimum: 0
        name:
          type:
          - string
          - 'null'
          description: Its name in the header, if it has one.
        examples:
          type: array
          items:
            type: string
          description: Its first few distinct values.
    Correlations:
      type: object
      description: Two symmetric matrices, with a row and a column for each job.
      required:
      - jobs
      - kendall_tau
      - overlap
      properties:
        jobs:
          type: array
          items:
            $ref: '#/components/schemas/JobId'
        kendall_tau:
          type: array
          items:
            type: array
            items:
              type:
              - number
              - 'null'
              format: double
          description: Kendall's tau-b; null where it is undefined.
        overlap:
          type: array
          items:
            type: array
            items:
              type: number
              format: double
          description: The Jaccard index of the two top sets.
    CurvePoint:
      type: object
      description: What a strategy achieves with its first few nodes.
      required:
      - picks
      - reached
      - error
      properties:
        picks:
          type: integer
          format: int32
          description: How many of its nodes are used.
          example: 10
          minimum: 0
        reached:
          type: number
          format: double
          description: The mean number of nodes reached; under `watch`, by the time of the alarm.
          example: 42.5
        error:
          type: number
          format: double
          description: The standard error of that mean.
          example: 0.35
    Edge:
      type: object
      description: One edge.
      required:
      - source
      - target
      - time
      properties:
        source:
          type: string
        target:
          type: string
        time:
          $ref: '#/components/schemas/WrittenTime'
          description: When it leaves.
        weight:
          type:
          - number
          - 'null'
          format: double
          description: If the graph has weights.
        transition:
          oneOf:
          - $ref: '#/components/schemas/Time'
            description: If edges take their own transition times. It is in the graph's unit, but in seconds in CSV with `times=iso`.
          - type: 'null'
    EdgeList:
      type: object
      description: A graph as JSON. Upload options and job parameters do not go here.
      properties:
        directed:
          type: boolean
        edges:
          type: array
          items:
            anyOf:
            - $ref: '#/components/schemas/InputEdge'
            - type: array
              items: {}
          description: Each is an object, or `[source, target, time]`.
        nodes:
          type: array
          items:
            $ref: '#/components/schemas/InputNode'
      additionalProperties: true
    Explanation:
      type: object
      description: A node's score, split three ways. Each whole list adds up to 1; for a score of 0 they are empty.
      required:
      - node
      - score
      - log10_score
      - returning
      - sources
      - targets
      - times
      properties:
        node:
          type: string
        score:
          type:
          - number
          - 'null'
          format: double
          description: Null outside the range of a double.
        log10_score:
          type:
          - number
          - 'null'
          format: double
          description: Null for a score of 0.
        returning:
          type: number
          format: double
          description: The share of the walks that leave to the neighbour that they came from; 0 for a score of 0.
          maximum: 1
          minimum: 0
        sources:
          type: array
          items:
            $ref: '#/components/schemas/NeighbourShare'
          description: By the neighbour that walks arrive from, largest first.
        targets:
          type: array
          items:
            $ref: '#/components/schemas/NeighbourShare'
          description: By the neighbour that walks leave to, largest first.
        times:
          type: array
          items:
            $ref: '#/components/schemas/TimeShare'
          description: By when walks leave, in order of time. Spans in which none leaves are left out.
    Fault:
      type: object
      description: What went wrong, and where.
      required:
      - code
      - detail
      properties:
        code:
          $ref: '#/components/schemas/Code'
        detail:
          type: string
          description: What was wrong and what to do about it.
        param:
          type:
          - string
          - 'null'
          description: The parameter or option at fault.
        line:
          type:
          - integer
          - 'null'
          format: int64
          description: The line of the bad row, from 1.
          minimum: 0
        column:
          oneOf:
          - $ref: '#/components/schemas/Column'
            description: 'The column of the bad value: its name if it has one, else its position.'
          - type: 'null'
        choices:
          type:
          - array
          - 'null'
          items:
            $ref: '#/components/schemas/Choice'
          description: 'With `ambiguous_input`: the readings to choose from.'
        time:
          oneOf:
          - $ref: '#/components/schemas/Time'
            description: 'With `diverges`: the time at which walks can circle for ever.'
          - type: 'null'
        max_alpha:
          type:
          - number
          - 'null'
          format: double
          description: 'With `diverges`: an alpha that converges, just below the limit.'
        fixes:
          type: array
          items:
            $ref: '#/components/schemas/Fix'
          description: Changes to the request, each of which gets past this error. The likeliest comes first.
        columns:
          type: array
          items:
            $ref: '#/components/schemas/ColumnSample'
          description: 'Of an upload in which a table was found: every column of that table, as in `read_as`.'
    Fix:
      type: object
      description: A change of options. Sending the same request again with it gets past the message that offers it.
      required:
      - label
      - set
      properties:
        label:
          type: string
          description: What the change does, in a few words that fit on a button.
        set:
          type: object
          description: The options or parameters to set. A value of `null` removes one.
          additionalProperties: {}
          propertyNames:
            type: string
    Format:
      type: string
      description: The format of a file. `text` is any delimited text, and `json` includes JSON Lines.
      enum:
      - text
      - json
      - parquet
      - xlsx
      - gexf
      - graphml
      - arrow
      - xls
      - ods
    Goal:
      type: string
      description: |-
        What a plan's nodes are for. `stop`: they are excluded. `start`: every run starts at them. `watch`: the first
        of them to be reached raises an alarm.
      enum:
      - stop
      - start
      - watch
    Graph:
      type: object
      description: A stored temporal graph.
      required:
      - id
      - name
      - version
      - directed
      - nodes
      - edges
      - transitions
      - weighted
      - attributes
      - time
      - read_as
      - warnings
      - created_at
      properties:
        id:
          $ref: '#/components/schemas/GraphId'
        name:
          type: string
          description: A label for people. By default the file's name in a form, else the id.
          example: contacts.csv
        version:
          type: integer
          format: int64
          description: Rises with every append, trim, replace and table of nodes.
          example: 1
          minimum: 0
        directed:
          type: boolean
          description: Whether edges run one way.
        nodes:
          type: integer
          format: int64
          description: Distinct labels, those with only self-loops included.
          example: 1899
          minimum: 0
        edges:
          type: integer
          format: int64
          description: 'The rows kept: an undirected edge counts once.'
          example: 59835
          minimum: 0
        transitions:
          type: boolean
          description: Whether edges have their own transition times.
        weighted:
          type: boolean
          description: Whether edges have weights.
        attributes:
          type: array
          items:
            type: string
          description: The names of the node attributes.
        time:
          $ref: '#/components/schemas/GraphTime'
        read_as:
          $ref: '#/components/schemas/ReadAs'
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Warning'
          description: What the reader noticed; after appends, the newest of each kind.
        created_at:
          type: string
          format: date-time
          description: When it was uploaded or last replaced.
    GraphChanges:
      type: object
      description: What may be changed of a graph without touching its edges.
      required:
      - name
      properties:
        name:
          type: string
          description: Its new name.
          example: Ward 3, March
          maxLength: 255
          minLength: 1
    GraphId:
      type: string
      description: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.
    GraphTime:
      type: object
      description: 'A graph''s times: its `first` and `last` departure, its last arrival (`end`), and their resolution (`tick`).'
      required:
      - first
      - last
      - end
      - distinct
      - unit
      - tick
      properties:
        first:
          $ref: '#/components/schemas/Time'
        last:
          $ref: '#/components/schemas/Time'
        end:
          $ref: '#/components/schemas/Time'
        distinct:
          type: integer
          format: int64
          description: Distinct departure times.
          minimum: 0
        unit:
          oneOf:
          - $ref: '#/components/schemas/TimeUnit'
          - type: 'null'
        tick:
          $ref: '#/components/schemas/Time'
      examples:
      - distinct: 58911
        end: 1098777143
        first: 1082040961
        last: 1098777142
        tick: 1
        unit: s
    Group:
      type: object
      description: The nodes that have one value of an attribute.
      required:
      - value
      - nodes
      - share
      - top
      properties:
        value:
          type:
          - string
          - 'null'
          description: Null for the nodes without one.
          example: NUR
        nodes:
          type: integer
          format: int64
          description: How many there are.
          minimum: 0
        share:
          type: number
          format: double
          description: Their part of the sum of all scores, or 0 if that is 0.
          maximum: 1
          minimum: 0
        top:
          $ref: '#/components/schemas/Row'
          description: The first of them in the ranking.
    Groups:
      type: object
      required:
      - groups
      properties:
        groups:
          type: array
          items:
            $ref: '#/components/schemas/Group'
          description: The largest share first.
    Health:
      type: object
      description: All is well.
      required:
      - status
      properties:
        status:
          type: string
          example: ok
    InputEdge:
      type: object
      description: An edge. A list at either end gives an edge for each member.
      properties:
        source:
          anyOf:
          - type:
            - string
            - number
          - type: array
            items:
              type:
              - string
              - number
        target:
          anyOf:
          - type:
            - string
            - number
          - type: array
            items:
              type:
              - string
              - number
        time:
          type:
          - string
          - number
      additionalProperties: true
    InputNode:
      type: object
      description: A node. Its other fields are its attributes.
      properties:
        id:
          type:
          - string
          - number
      additionalProperties: true
    Job:
      type: object
      description: One computation on one version of a graph.
      required:
      - id
      - graph
      - graph_version
      - status
      - progress
      - params
      - created_at
      - started_at
      - finished_at
      - error
      - result
      - notes
      properties:
        id:
          $ref: '#/components/schemas/JobId'
        graph:
          $ref: '#/components/schemas/GraphId'
        graph_version:
          type: integer
          format: int64
          description: The version that the job was queued on.
          example: 1
          minimum: 0
        status:
          $ref: '#/components/schemas/Status'
        progress:
          type: number
          format: double
          description: The part of the work that is done.
          maximum: 1
          minimum: 0
        params:
          $ref: '#/components/schemas/JobParams'
          description: 'The parameters that apply, with their defaults: itself a valid request.'
        created_at:
          type: string
          format: date-time
        started_at:
          type:
          - string
          - 'null'
          format: date-time
        finished_at:
          type:
          - string
          - 'null'
          format: date-time
        error:
          oneOf:
          - $ref: '#/components/schemas/Problem'
          - type: 'null'
        result:
          oneOf:
          - $ref: '#/components/schemas/JobResult'
          - type: 'null'
        notes:
          type: array
          items:
            $ref: '#/components/schemas/Note'
          description: What may surprise in its result. Empty until it has succeeded.
        expires:
          type:
          - number
          - 'null'
          format: double
          description: It is deleted once it has not been read for this many seconds. Left out if it does not expire.
    JobId:
      type: string
      description: 32 hexadecimal digits.
    JobParams:
      type: object
      description: Job parameters. One that is unknown or would have no effect is refused.
      properties:
        tag:
          type:
          - string
          - 'null'
          description: A label to find the job by.
        measure:
          type:
          - string
          - 'null'
          description: 'What to rank by. Default: temporal_walk.'
          enum:
          - temporal_walk
          - temporal_katz
          - temporal_pagerank
          - temporal_closeness
          - temporal_betweenness
          - in_degree
          - out_degree
          - static_degree
          - static_betweenness
          - static_closeness
          - random_walk_betweenness
          - simulation
          - null
        algorithm:
          type:
          - string
          - 'null'
          description: 'How walks are counted. stream needs every transition time above 0; auto is stream where that holds, and exact elsewhere. Default: auto. Applies only if measure is temporal_walk or temporal_katz.'
          enum:
          - auto
          - stream
          - approx
          - exact
          - null
        weighting:
          type:
          - string
          - 'null'
          description: 'The weight k(w) of a wait w. length: 1. waiting_time: 1 / (1 + w / time_scale). exponential: 2^(-w / half_life). Default: length. Applies only if measure is temporal_walk or temporal_katz, and weighting_in, weighting_out or weighting_middle is left out.'
          enum:
          - length
          - waiting_time
          - exponential
          - null
        weighting_in:
          type:
          - string
          - 'null'
          description: 'The weighting of incoming walks. Default: weighting. Applies only if measure is temporal_walk.'
          enum:
          - length
          - waiting_time
          - exponential
          - null
        weighting_out:
          type:
          - string
          - 'null'
          description: 'The weighting of outgoing walks. Default: weighting. Applies only if measure is temporal_walk.'
          enum:
          - length
          - waiting_time
          - exponential
          - null
        weighting_middle:
          type:
          - string
          - 'null'
          description: 'The weighting of the wait at the node itself. Default: weighting. Applies only if measure is temporal_walk.'
          enum:
          - length
          - waiting_time
          - exponential
          - null
        alpha:
          type:
          - number
          - 'null'
          description: 'Each step of a walk weighs alpha * k(wait). Default: 0.01 if measure is temporal_katz; else 0.001 if weighting_in is length or exponential; else 1 if weighting_in is waiting_time. Applies only if measure is temporal_walk or temporal_katz, and alpha_in or alpha_out is left out.'
          maximum: 1
          minimum: 0
        alpha_in:
          type:
          - number
          - 'null'
          description: 'The alpha of incoming walks. Default: alpha if alpha is given; else 0.001 if weighting_in is length or exponential; else 1 if weighting_in is waiting_time. Applies only if measure is temporal_walk.'
          maximum: 1
          minimum: 0
        alpha_out:
          type:
          - number
          - 'null'
          description: 'The alpha of outgoing walks. Default: alpha if alpha is given; else 0.001 if weighting_out is length or exponential; else 1 if weighting_out is waiting_time. Applies only if measure is temporal_walk.'
          maximum: 1
          minimum: 0
        time_scale:
          type:
          - number
          - string
          - 'null'
          description: 'The wait that halves a step under waiting_time, as 600 or "10m". Default: 1. Applies only if weighting, weighting_in, weighting_out or weighting_middle is waiting_time.'
        half_life:
          type:
          - number
          - string
          - 'null'
          description: 'The wait that halves a step under exponential, as 3600 or "1h". Default: none, it is required. Applies only if weighting, weighting_in, weighting_out or weighting_middle is exponential.'
        delta:
          type:
          - number
          - string
          - 'null'
          description: 'The transition time of every edge; 0 allows non-strict walks. Default: the edge''s own, or one tick. Applies only if measure is temporal_walk, temporal_katz, temporal_closeness, temporal_betweenness or simulation, or if to, last or window is given.'
        epsilon:
          type:
          - number
          - 'null'
          description: 'The tolerance of approx. Default: 0.001. Applies only if algorithm is approx.'
        max_length:
          type:
          - integer
          - 'null'
          description: 'Most edges in an incoming walk, and in an outgoing walk. Default: no limit. Applies only if measure is temporal_walk or temporal_katz.'
          minimum: 1
        max_wait:
          type:
          - number
          - string
          - 'null'
          description: 'Longest wait from one edge''s arrival to the next one''s departure, at the ranked node too. It may be 0. Default: no limit. Applies only if measure is temporal_walk or temporal_katz.'
        backtracking:
          type:
          - boolean
          - 'null'
          description: 'With false, no edge of a walk leads to the node that the edge before it came from. That needs every transition time above 0. Default: true. Applies only if measure is temporal_walk or temporal_katz.'
        from_nodes:
          anyOf:
          - type: array
            items:
              type:
              - string
              - number
          - type: object
            additionalProperties: true
          - type: 'null'
          description: 'The nodes at which walks must start, or at all of which each run of a simulation starts. Default: one at random if measure is simulation; else all. Applies only if measure is temporal_walk or simulation, or if direction is in.'
          examples:
          - - a
            - b
          - role:
            - NUR
            - MED
        to_nodes:
          anyOf:
          - type: array
            items:
              type:
              - string
              - number
          - type: object
            additionalProperties: true
          - type: 'null'
          description: 'The nodes at which walks must end. Default: all. Applies only if measure is temporal_walk, or if direction is out.'
          examples:
          - - a
            - b
          - role:
            - NUR
            - MED
        weighted:
          type:
          - boolean
          - 'null'
          description: 'Whether the edges'' weights count, so that an edge of weight 3 equals three rows. Default: true if there are weights. Applies only if measure is temporal_walk, temporal_katz, in_degree, out_degree or simulation.'
        from:
          type:
          - number
          - string
          - 'null'
          description: Keeps the edges that leave at or after this number or date.
        to:
          type:
          - number
          - string
          - 'null'
          description: Keeps the edges that arrive at or before this number or date.
        last:
          type:
          - number
          - string
          - 'null'
          description: 'In place of from: keeps the edges that leave within this length of time before to, or else before the last arrival. Applies only if from is left out.'
        min_weight:
          type:
          - number
          - 'null'
          description: Keeps the edges of at least this weight.
        exclude:
          anyOf:
          - type: array
            items:
              type:
              - string
              - number
          - type: object
            additionalProperties: true
          - type: 'null'
          description: The nodes whose edges are dropped. They stay in the ranking.
          examples:
          - - a
            - b
          - role:
            - NUR
            - MED
        min_gap:
          type:
          - number
          - string
          - 'null'
          description: Of the rows of a pair of nodes, keeps one only if it leaves at least this long after the last one kept.
        directed:
          type:
          - boolean
          - 'null'
          description: 'Whether edges run one way. Default: as uploaded.'
        window:
          type:
          - number
          - string
          - 'null'
          description: Also ranks rolling windows of this length, for the timeline.
        step:
          type:
          - number
          - string
          - 'null'
          description: 'From the start of one window to the next. Default: window. Applies only if window is given.'
        keep:
          type:
          - integer
          - 'null'
          description: 'Top nodes kept for each window. Default: 100. Applies only if window is given.'
          minimum: 1
        direction:
          type:
          - string
          - 'null'
          description: 'Katz counts the walks that end (in) or start (out) at a node. Default: in. Applies only if measure is temporal_katz.'
          enum:
          - in
          - out
          - null
        damping:
          type:
          - number
          - 'null'
          description: 'PageRank''s chance that a walk goes on, below 1. Default: 0.85. Applies only if measure is temporal_pagerank.'
          maximum: 1
          minimum: 0
        beta:
          type:
          - number
          - 'null'
          description: 'PageRank''s share of a node''s walks that let an edge pass and wait on. Default: 0.5. Applies only if measure is temporal_pagerank.'
          maximum: 1
          minimum: 0
        samples:
          type:
          - integer
          - 'null'
          description: 'Estimates betweenness from this many source nodes. Default: all. Applies only if measure is temporal_betweenness or static_betweenness.'
          minimum: 1
        transmission:
          type:
          - number
          - string
          - 'null'
          description: 'The chance that an edge of weight 1 passes the spread on. auto finds the chance at which a run reaches a quarter as many further nodes as it does at 1. Default: auto. Applies only if measure is simulation.'
          examples:
          - 0.01
          - auto
        infectious_for:
          type:
          - number
          - string
          - 'null'
          description: 'The mean time for which a reached node passes the spread on. Each node''s is drawn from an exponential distribution. Default: for ever. Applies only if measure is simulation.'
        start:
          type:
          - string
          - 'null'
          description: 'When a starting node is reached: at its first edge, or at one random time for each run. Default: first_edge. Applies only if measure is simulation.'
          enum:
          - first_edge
          - random
          - null
        runs:
          type:
          - integer
          - 'null'
          description: 'How many times the spread is simulated. Default: 10000. Applies only if measure is simulation.'
          minimum: 1
        goal:
          type:
          - string
          - 'null'
          description: 'Also makes a plan. stop: whom to exclude. start: where to start every run. watch: whose being reached should raise an alarm. Applies only if measure is simulation, and window is left out.'
          enum:
          - stop
          - start
          - watch
          - null
        picks:
          type:
          - integer
          - 'null'
          description: 'How many nodes the plan and each rival pick. Default: 10. Applies only if goal is given.'
          minimum: 1
        pick_from_nodes:
          type:
          - boolean
          - 'null'
          description: 'With false, neither the plan nor a rival that ranks or draws picks any of from_nodes. Otherwise stopping or watching those nodes themselves is hard to beat. Default: true. Applies only if goal is given, and from_nodes is given.'
        rivals:
          type:
          - array
          - 'null'
          items:
            anyOf:
            - type: object
              additionalProperties: true
            - type: string
          description: 'Strategies to set beside the plan, as a JSON list. Each is job parameters or {"nodes":[…]}, with an optional name, or else the name of a default rival. They inherit the job''s edges. Default: temporal_walk, no_backtracking, out_degree, static_degree and random. Applies only if goal is given.'
          examples:
          - - min_gap: 1h
            - name: ours
              nodes:
              - a
              - b
            - random
        choose_until:
          type:
          - number
          - string
          - 'null'
          description: 'A backtest: the plan and its rivals see only the edges that arrive by this number or date, and every figure comes from those that leave from then on. Default: the plan has hindsight. Applies only if goal is given.'
        seed:
          type:
          - integer
          - 'null'
          description: 'Decides the sample, or the runs of a simulation. Default: 0. Applies only if samples is given, or if measure is simulation.'
          minimum: 0
      examples:
      - alpha: 0.1
        half_life: 1h
        weighting: exponential
    JobResult:
      type: object
      description: What a succeeded job found.
      required:
      - algorithm
      - compute_seconds
      - iterations
      - estimate
      - top
      properties:
        algorithm:
          oneOf:
          - $ref: '#/components/schemas/Algorithm'
          - type: 'null'
        compute_seconds:
          type: number
          format: double
          description: Without queueing, loading and storing.
          example: 0.0011
        iterations:
          type:
          - integer
          - 'null'
          format: int32
          description: The iterations of `approx` or `max_length`.
          minimum: 0
        estimate:
          type: boolean
          description: 'Whether the scores come from a sample: of the source nodes, or of simulated runs.'
        simulation:
          oneOf:
          - $ref: '#/components/schemas/Simulation'
            description: 'With `measure=simulation`: how far the runs spread.'
          - type: 'null'
        top:
          type: array
          items:
            $ref: '#/components/schemas/Row'
          description: The first ten rows of the ranking.
    Leaderboard:
      type: object
      description: A ranking that follows its graph.
      required:
      - name
      - params
      - graph_version
      - error
      properties:
        name:
          type: string
          example: top
        params:
          $ref: '#/components/schemas/JobParams'
          description: 'The parameters that apply, with their defaults for the graph as it is now: itself a valid request.'
        graph_version:
          type:
          - integer
          - 'null'
          format: int64
          description: The version that its newest ranking is of; null until it has one.
          minimum: 0
        error:
          oneOf:
          - $ref: '#/components/schemas/Problem'
            description: Why the newest refresh failed, if it did.
          - type: 'null'
    Link:
      type: object
      description: The edges from one node to another, among those that the job keeps.
      required:
      - source
      - target
      - edges
      properties:
        source:
          type: string
        target:
          type: string
        edges:
          type: integer
          format: int64
          minimum: 0
        weight:
          type:
          - number
          - 'null'
          format: double
          description: The sum of their weights, if the job is weighted. Null beyond the range of a double.
    NeighbourShare:
      type: object
      description: The part of a score that goes through one neighbour.
      required:
      - node
      - share
      properties:
        node:
          type: string
        share:
          type: number
          format: double
    Network:
      type: object
      description: The top nodes and the links among them, for drawing.
      required:
      - nodes
      - links
      properties:
        nodes:
          type: array
          items:
            $ref: '#/components/schemas/Row'
        links:
          type: array
          items:
            $ref: '#/components/schemas/Link'
          description: An undirected job has one link for a pair, a directed one a link for each way.
    NodeList:
      type: object
      description: A table of nodes as JSON.
      properties:
        nodes:
          type: array
          items:
            $ref: '#/components/schemas/InputNode'
      additionalProperties: true
    Note:
      type: object
      description: Why a result may not be the one that was meant.
      required:
      - code
      - detail
      properties:
        code:
          $ref: '#/components/schemas/NoteCode'
          description: The kind of note.
        detail:
          type: string
          description: What happened, and how to change it.
        fixes:
          type: array
          items:
            $ref: '#/components/schemas/Fix'
          description: Changes to the job's parameters, each of which gets past this note.
    NoteCode:
      type: string
      description: The kind of a note, for programs to branch on. As text it is in snake case.
      enum:
      - same_time_edges
      - period_ends_at_midnight
      - all_tied
    Plan:
      type: object
      description: The nodes that serve a goal best, beside other strategies.
      required:
      - goal
      - transmission
      - runs
      - hindsight
      - choose_until
      - best
      - verdict
      - notes
      - strategies
      properties:
        goal:
          $ref: '#/components/schemas/Goal'
        transmission:
          type: number
          format: double
          description: The chance that the curves were simulated with.
          example: 0.0085
        runs:
          type: integer
          format: int32
          description: The runs behind each point of a curve. None of them helped to choose the plan.
          example: 10000
          minimum: 0
        hindsight:
          type: boolean
          description: Whether the strategies picked from the very edges that they are judged on. It is false in a backtest.
        choose_until:
          oneOf:
          - $ref: '#/components/schemas/Time'
            description: The time that splits a backtest.
          - type: 'null'
        best:
          type: string
          description: The name of the strategy whose last point is best. It may be a rival.
          example: plan
        verdict:
          type: string
          description: Which strategy does best and by how much, in a sentence or two.
        notes:
          type: array
          items:
            type: string
          description: What to know before trusting the figures.
        strategies:
          type: array
          items:
            $ref: '#/components/schemas/Strategy'
          description: The plan, and then its rivals.
    Problem:
      allOf:
      - $ref: '#/components/schemas/Fault'
      - type: object
        required:
        - title
        - status
        properties:
          title:
            type: string
            description: The name of the status.
          status:
            type: integer
            format: int32
            description: The HTTP status.
            minimum: 0
      description: An error (RFC 9457). A failed job holds the same object.
      examples:
      - code: invalid_parameter
        detail: '"alpah" is not a parameter here. The nearest is alpha.'
        param: alpah
        status: 422
        title: Unprocessable Entity
    Ranking:
      type: object
      description: Nodes in order of score. Equal scores share a rank and are listed by label.
      required:
      - job
      - graph_version
      - params
      - total
      - offset
      - ranking
      properties:
        job:
          type:
          - string
          - 'null'
          description: The job that made the ranking; null for a leaderboard, and when nothing was stored.
        graph_version:
          type:
          - integer
          - 'null'
          format: int64
          description: The version of the graph that was ranked; null when nothing was stored.
          minimum: 0
        params:
          $ref: '#/components/schemas/JobParams'
        total:
          type: integer
          format: int64
          description: The number of nodes in the graph.
          minimum: 0
        offset:
          type: integer
          format: int64
          description: Rows left out before these.
          minimum: 0
        matches:
          type:
          - integer
          - 'null'
          format: int64
          description: 'With `node`, `where`, `search` or `nonzero`: the number of nodes that match.'
          minimum: 0
        read_as:
          oneOf:
          - $ref: '#/components/schemas/ReadAs'
            description: 'With a file in the same call: how it was read.'
          - type: 'null'
        warnings:
          type:
          - array
          - 'null'
          items:
            $ref: '#/components/schemas/Warning'
          description: 'With a file in the same call: what its reader noticed.'
        simulation:
          oneOf:
          - $ref: '#/components/schemas/Simulation'
            description: 'With `measure=simulation`: how far the runs spread.'
          - type: 'null'
        error:
          oneOf:
          - $ref: '#/components/schemas/Fault'
            description: 'Of a leaderboard: null, or the `Problem` of a refresh on a later version that failed.'
          - type: 'null'
        ranking:
          type: array
          items:
            $ref: '#/components/schemas/Row'
          description: The rows.
    ReadAs:
      type: object
      description: How a file was read. For an archive, how its first data file was.
      required:
      - format
      - header
      - source
      - target
      - time
      - columns
      properties:
        format:
          $ref: '#/components/schemas/Format'
        encoding:
          type:
          - string
          - 'null'
          description: The character encoding, for formats that are text.
        delimiter:
          type:
          - string
          - 'null'
          description: What separates the columns of delimited text. A space stands for any number of blanks.
        header:
          type: boolean
          description: Whether the file names its columns.
        source:
          type: integer
          format: int32
          description: The position of the source column, from 1.
          minimum: 0
        target:
          type: integer
          format: int32
          description: The position of the target column, from 1.
          minimum: 0
        time:
          type: integer
          format: int32
          description: The position of the time column, from 1.
          minimum: 0
        time_of_day:
          type:
          - integer
          - 'null'
          format: int32
          description: The position of the time of day, where it has a column apart from the date.
          minimum: 0
        time_parts:
          type: array
          items:
            type: string
          description: The columns of a time that is spread over them in another way, each as `PART:POSITION`, such as `year:3`.
        transition:
          type:
          - integer
          - 'null'
          format: int32
          description: The position of the column of transition times, if one was used.
          minimum: 0
        arrival:
          type:
          - integer
          - 'null'
          format: int32
          description: The position of the column of arrival times, if one was used.
          minimum: 0
        weight:
          type:
          - integer
          - 'null'
          format: int32
          description: The position of the column of weights, if one was used.
          minimum: 0
        source_attributes:
          type: array
          items:
            type: string
          description: The columns that held attributes of the source, each as `NAME:POSITION`.
        target_attributes:
          type: array
          items:
            type: string
          description: The same for the target.
        time_format:
          type:
          - string
          - 'null'
          description: 'How times were read, where they could be read in several ways: a value of the option `time_format`.'
        time_zone:
          type:
          - string
          - 'null'
          description: The zone of dates that name none, if the upload or the file gave one.
        split:
          type:
          - string
          - 'null'
          description: What separates several nodes in a cell, if the upload said so.
        bipartite:
          type: boolean
          description: Whether the ids of sources and of targets were kept apart.
        time_unit:
          oneOf:
          - $ref: '#/components/schemas/TimeUnit'
            description: What plain numbers count, if the upload said so.
          - type: 'null'
        directed:
          type:
          - boolean
          - 'null'
          description: Whether the file itself calls its edges directed, if it says.
        sheet:
          type:
          - string
          - 'null'
          description: The sheet of the workbook.
        columns:
          type: array
          items:
            $ref: '#/components/schemas/ColumnSample'
          description: Every column of the file, used or not.
    Row:
      type: object
      description: One node of a ranking.
      required:
      - rank
      - node
      - score
      - log10_score
      properties:
        rank:
          type: integer
          format: int64
          description: 'From 1. Scores that agree to 12 significant digits share a rank: 1, 2, 2, 4.'
          example: 1
          minimum: 1
        node:
          type: string
          description: The node's label.
          example: '105'
        score:
          type:
          - number
          - 'null'
          format: double
          description: '`null` where the score lies outside the range of a double, above or below.'
          example: 1234.5
        log10_score:
          type:
          - number
          - 'null'
          format: double
          description: The score's logarithm, at any size. `null` for a score of 0.
          example: 3.0915
        attributes:
          type: object
          description: The node's attributes. Left out if it has none.
          additionalProperties:
            type: string
          propertyNames:
            type: string
          example:
            role: NUR
    Simulation:
      type: object
      description: The mean size of a simulated spread.
      required:
      - transmission
      - runs
      - reached
      - error
      properties:
        transmission:
          type: number
          format: double
          description: 'The chance that was used: as given, or as `auto` found it.'
          example: 0.0085
        runs:
          type: integer
          format: int32
          description: The number of runs.
          example: 10000
          minimum: 0
        reached:
          type: number
          format: double
          description: The mean number of nodes that a run reaches, its starting nodes included.
          example: 64.0
        error:
          type: number
          format: double
          description: The standard error of that mean; 0 after a single run.
          example: 0.45
        note:
          type:
          - string
          - 'null'
          description: Present if nothing spread in any run, and says so.
    Stats:
      type: object
      description: Figures of a graph under one transition time.
      required:
      - max_arrival_times
      - max_start_times
      - line_graph_nodes
      - line_graph_edges
      - median_wait
      - activity
      properties:
        max_arrival_times:
          type: integer
          format: int64
          description: The most distinct arrival times at one node.
          minimum: 0
        max_start_times:
          type: integer
          format: int64
          description: The most distinct departure times at one node.
          minimum: 0
        line_graph_nodes:
          type: integer
          format: int64
          description: 'Directed edges: an undirected one counts twice.'
          minimum: 0
        line_graph_edges:
          type: integer
          format: int64
          description: Pairs of edges that a walk can take one after the other.
          minimum: 0
        median_wait:
          oneOf:
          - $ref: '#/components/schemas/Time'
            description: |-
              The median time from the latest earlier edge into a node to an edge out of it, over at most 10,000 edges that
              are spread evenly: a first value for `half_life` or `time_scale`. It is null if nothing is passed on.
          - type: 'null'
        activity:
          type: array
          items:
            $ref: '#/components/schemas/Activity'
          description: Edges over time, in spans of equal length.
    Status:
      type: string
      description: Where a job is in its life. The last three are final.
      enum:
      - queued
      - running
      - succeeded
      - failed
      - canceled
    Strategy:
      type: object
      description: One way to pick nodes, and what it achieves.
      required:
      - name
      - nodes
      - curve
      properties:
        name:
          type: string
          example: plan
        params:
          oneOf:
          - $ref: '#/components/schemas/JobParams'
            description: 'For a ranking: the job that gives it.'
          - type: 'null'
        nodes:
          type: array
          items:
            type: string
          description: Labels, in the order of picking.
        curve:
          type: array
          items:
            $ref: '#/components/schemas/CurvePoint'
          description: Up to 12 points, from no picks to all its nodes.
    Time:
      type: number
      format: double
      description: A time or a length of time, in the graph's unit.
    TimeShare:
      type: object
      description: The part of a score that leaves at `from` or later, and before `to`.
      required:
      - from
      - to
      - share
      properties:
        from:
          $ref: '#/components/schemas/Time'
        to:
          $ref: '#/components/schemas/Time'
        share:
          type: number
          format: double
    TimeUnit:
      type: string
      description: What a time of 1 counts.
      enum:
      - ns
      - us
      - ms
      - s
      - min
      - h
      - d
    Timeline:
      type: object
      description: The ranking of each rolling window.
      required:
      - windows
      properties:
        windows:
          type: array
          items:
            $ref: '#/components/schemas/Window'
    Walk:
      type: object
      description: A walk through the node. Each edge points the way that the walk takes it.
      required:
      - incoming
      - outgoing
      - cut
      properties:
        incoming:
          type: array
          items:
            $ref: '#/components/schemas/Edge'
          description: The edges up to the node, in order of time.
        outgoing:
          type: array
          items:
            $ref: '#/components/schemas/Edge'
          description: The edges from the node on, in order of time.
        cut:
          type: boolean
          description: Whether a side had more than the 20 edges nearest the node that it keeps.
    Walks:
      type: object
      required:
      - walks
      properties:
        walks:
          type: array
          items:
            $ref: '#/components/schemas/Walk'
          description: Each is drawn on its own, so one may come twice. None for a score of 0.
    Warning:
      type: object
      description: Something that did not stop the upload, but deserves a look.
      required:
      - code
      - count
      - detail
      properties:
        code:
          $ref: '#/components/schemas/WarningCode'
          description: The kind of warning.
        count:
          type: integer
          format: int64
          description: How many rows, columns or files it concerns.
          minimum: 0
        detail:
          type: string
          description: What happened, and how to change it.
        fixes:
          type: array
          items:
            $ref: '#/components/schemas/Fix'
          description: Changes to the request, each of which gets past one finding of this warning.
    WarningCode:
      type: string
      description: The kind of a warning, for programs to branch on. As text it is in snake case.
      enum:
      - self_loops_dropped
      - rows_skipped
      - unused_columns
      - intervals_as_edges
      - lines_ignored
      - rows_commented_out
      - files_ignored
      - columns_guessed
      - encoding_guessed
      - date_order_assumed
      - times_rounded
      - suspect_times
      - suspect_labels
      - labels_without_edges
      - attributes_ignored
      - suspect_direction
      - suspect_rows
      - parameters_ignored
      - same_time_edges
      - period_ends_at_midnight
      - all_tied
    Window:
      type: object
      description: The ranking of one stretch of time.
      required:
      - from
      - to
      - edges
      - ranking
      properties:
        from:
          $ref: '#/components/schemas/WrittenTime'
        to:
          $ref: '#/components/schemas/WrittenTime'
        edges:
          type: integer
          format: int64
          description: The edges that leave and arrive within the window, and that the job keeps.
          minimum: 0
        ranking:
          type: array
          items:
            $ref: '#/components/schemas/Row'
          description: Its first nodes, as a job with this `from` and `to` ranks them.
    WrittenTime:
      oneOf:
      - $ref: '#/components/schemas/Time'
      - type: string
      description: A number in the graph's unit, or with `times=iso` an ISO 8601 date and time.
  responses:
    Error:
      description: 400 `bad_request`; 403 `forbidden`; 409 `not_ready` or `conflict`; 412 `version_mismatch`; 413 `too_large`; 429 `queue_full` and 503 `unavailable`, both with `Retry-After`; 500 `internal`; 504 `timeout`; 507 `insufficient_memory` or `storage_full`.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Invalid:
      description: '`invalid_parameter`, `invalid_graph`, `ambiguous_input` or `diverges`.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    NotFound:
      description: '`not_found`: there is no such graph, job, leaderboard or node.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Unauthorized:
      description: '`unauthorized`: the service has a key, and it was not sent.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
  securitySchemes:
    key:
      type: http
      scheme: bearer
tags:
- name: rankings
  description: Nodes in order of score.
- name: graphs
  description: Stored temporal graphs.
- name: jobs
  description: Computations on a stored graph.
- name: leaderboards
  description: Rankings that follow a graph as it changes.
- name: insights
  description: Why a node is on top, whether other measures agree, and how that changed.
- name: service
  description: Probes and metrics.
