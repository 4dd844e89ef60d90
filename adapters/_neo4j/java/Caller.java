package motifplug;

import java.util.Map;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.QueryExecutionException;
import org.neo4j.graphdb.Result;
import org.neo4j.graphdb.Transaction;

/** Who calls. A server without authentication has one nameless user, and no procedure to ask. */
final class Caller {
    private static volatile Boolean hasUsers;

    private Caller() {}

    static String name(GraphDatabaseService database, Transaction tx) {
        if (hasUsers == null) {
            hasUsers = authenticates(database);
        }
        if (!hasUsers) {
            return "";
        }
        try (Result result = tx.execute("CALL dbms.showCurrentUser() YIELD username RETURN username")) {
            return (String) result.next().get("username");
        }
    }

    /** In a transaction of its own, since a refusal would end the caller's. */
    private static boolean authenticates(GraphDatabaseService database) {
        String query = "SHOW SETTINGS 'dbms.security.auth_enabled' YIELD value WHERE value = 'false'";
        try {
            return !database.executeTransactionally(query, Map.of(), Result::hasNext);
        } catch (QueryExecutionException failure) {
            if (failure.getStatusCode().equals("Neo.ClientError.Security.Forbidden")) {
                return true;
            }
            throw failure;
        }
    }
}
