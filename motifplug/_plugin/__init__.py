"""The Python side of the Neo4j plugin. The Java side, in adapters/_neo4j/java, only carries values.

    Cypher -> Procedures.java -> pipe -> `serving` -> `calls` -> a query -> `rows` -> pipe -> Cypher

`procedures` is the one list of what Cypher may call; `installing` writes Procedures.java from it.
"""
