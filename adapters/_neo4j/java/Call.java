package motifplug;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Result;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.schema.ConstraintDefinition;
import org.neo4j.graphdb.schema.ConstraintType;
import org.neo4j.logging.Log;
import org.neo4j.procedure.TerminationGuard;

/** One call of a procedure. Python leads; we read and write for it, in the caller's transaction. */
record Call(GraphDatabaseService database, Transaction tx, TerminationGuard guard, Log log) {
    private static final int ROWS_IN_A_MESSAGE = 64;

    <T> Stream<T> answer(String procedure, List<Object> arguments, Function<Row, T> shape) {
        List<T> rows = new ArrayList<>();
        try (Python.Conversation python = Python.converse(log, guard)) {
            List<Object> owner = List.of(database.databaseName(), Caller.name(database, tx));
            python.send("call", Map.of("procedure", procedure, "arguments", arguments, "owner", owner));
            while (true) {
                Map<String, Object> message = python.receive();
                Object body = message.get("body");
                switch ((String) message.get("kind")) {
                    case "statement" -> execute(Json.cast(body), python);
                    case "relationships" -> new Relationships(tx, guard, Json.cast(body), python).send();
                    case "unique" -> python.send("end", isUnique(Json.cast(body)));
                    case "rows", "last rows" -> Json.<List<Map<String, Object>>>cast(body)
                            .forEach(values -> rows.add(shape.apply(new Row(tx, values))));
                    default -> throw new Failure((String) body);
                }
                if (python.isOver()) {
                    return rows.stream();
                }
            }
        } catch (NotFoundException gone) {
            throw new Failure("a node or relationship was deleted during this call; make the projection again");
        } catch (InterruptedException interruption) {
            Thread.currentThread().interrupt();
            throw new Failure("the call was interrupted");
        }
    }

    /** Whether a label and a property have a constraint. A procedure that writes may not SHOW them. */
    private boolean isUnique(List<String> names) {
        for (ConstraintDefinition constraint : tx.schema().getConstraints(Label.label(names.get(0)))) {
            List<String> properties = new ArrayList<>();
            if (constraint.isConstraintType(ConstraintType.UNIQUENESS)
                    || constraint.isConstraintType(ConstraintType.NODE_KEY)) {
                constraint.getPropertyKeys().forEach(properties::add);
            }
            if (properties.equals(List.of(names.get(1)))) {
                return true;
            }
        }
        return false;
    }

    private void execute(Map<String, Object> statement, Python.Conversation python) {
        Map<String, Object> parameters = Json.cast(statement.get("parameters"));
        try (Result result = tx.execute((String) statement.get("query"), parameters)) {
            List<String> columns = result.columns();
            List<Object> rows = new ArrayList<>();
            while (result.hasNext()) {
                rows.add(columns.stream().map(result.next()::get).toList());
                if (rows.size() == ROWS_IN_A_MESSAGE) {
                    python.send("part", rows);
                    rows.clear();
                }
            }
            python.send("end", List.of(columns, rows));
        }
    }

    /** A row of the answer, in which Python names nodes and relationships by their element ids. */
    record Row(Transaction tx, Map<String, Object> values) {
        <T> T value(String column) {
            return Json.cast(values.get(column));
        }

        Node node(String column) {
            String id = value(column);
            return id == null ? null : tx.getNodeByElementId(id);
        }

        List<Node> nodes(String column) {
            return this.<List<String>>value(column).stream().map(tx::getNodeByElementId).toList();
        }

        List<Relationship> relationships(String column) {
            return this.<List<String>>value(column).stream().map(tx::getRelationshipByElementId).toList();
        }
    }
}
