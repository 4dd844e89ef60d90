import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import org.neo4j.dbms.api.DatabaseManagementServiceBuilder;

/** Runs Neo4j in the home directory given, with the neo4j.conf there, for as long as its parent lives. */
public final class Launcher {
    public static void main(String[] arguments) throws IOException {
        // A forked child of the parent can hold standard input open, so watch the parent too.
        ProcessHandle.current().parent().ifPresent(parent -> parent.onExit().thenRun(Launcher::halt));

        Path home = Path.of(arguments[0]);
        new DatabaseManagementServiceBuilder(home).loadPropertiesFromFile(home.resolve("neo4j.conf")).build();
        System.out.println("ready");

        System.in.transferTo(OutputStream.nullOutputStream());
        halt();
    }

    /** No orderly shutdown is needed: commits are in the transaction log, which the next start replays. */
    private static void halt() {
        Runtime.getRuntime().halt(0);
    }
}
