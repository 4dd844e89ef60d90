package motifplug;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.ResourceIterator;
import org.neo4j.graphdb.Transaction;
import org.neo4j.procedure.TerminationGuard;

/**
 * Sends the relationships among some nodes, without the cost of Cypher. Each part has the places of
 * their ends as big-endian integers, and then a list for each property; no name stands for the type.
 */
final class Relationships {
    private static final int IN_A_PART = 1 << 16;

    private final Transaction tx;
    private final TerminationGuard guard;
    private final Map<String, Object> request;
    private final Python.Conversation python;
    private final List<String> properties;
    private final List<Node> nodes;
    private final Places places;
    private final ByteBuffer ends = ByteBuffer.allocate(2 * Integer.BYTES * IN_A_PART);
    private final List<List<Object>> columns = new ArrayList<>();
    private long room;
    private long seen;

    Relationships(Transaction tx, TerminationGuard guard, Map<String, Object> request, Python.Conversation python) {
        this.tx = tx;
        this.guard = guard;
        this.request = request;
        this.python = python;
        properties = Json.cast(request.get("properties"));
        properties.forEach(name -> columns.add(new ArrayList<>()));
        nodes = Json.<List<String>>cast(request.get("nodes")).stream().map(tx::getNodeByElementId).toList();
        places = new Places(nodes);
        room = (Long) request.get("most");
    }

    void send() {
        RelationshipType[] types = Json.<List<String>>cast(request.get("types")).stream()
                .map(RelationshipType::withName)
                .toArray(RelationshipType[]::new);
        if (!(Boolean) request.get("scan")) {
            for (Node node : nodes) {
                guard.check();
                take((types.length == 0
                                ? node.getRelationships(Direction.OUTGOING)
                                : node.getRelationships(Direction.OUTGOING, types))
                        .iterator());
            }
        } else if (types.length == 0) {
            take(tx.getAllRelationships().iterator());
        } else {
            Arrays.stream(types).forEach(type -> take(tx.findRelationships(type)));
        }
        flush();
        python.send("end", "");
    }

    private void take(ResourceIterator<Relationship> found) {
        try (found) {
            while (room > 0 && found.hasNext()) {
                if (++seen % IN_A_PART == 0) {
                    guard.check();
                }
                Relationship relationship = found.next();
                int start = places.of(relationship.getStartNode());
                int end = start == Places.NONE ? Places.NONE : places.of(relationship.getEndNode());
                if (end != Places.NONE) {
                    add(relationship, start, end);
                }
            }
        }
    }

    private void add(Relationship relationship, int start, int end) {
        room--;
        ends.putInt(start).putInt(end);
        for (int column = 0; column < columns.size(); column++) {
            String name = properties.get(column);
            columns.get(column).add(name == null ? relationship.getType().name() : relationship.getProperty(name, null));
        }
        if (!ends.hasRemaining()) {
            flush();
        }
    }

    private void flush() {
        python.send("part", List.of(Arrays.copyOf(ends.array(), ends.position()), columns));
        ends.clear();
        columns.forEach(List::clear);
    }
}
