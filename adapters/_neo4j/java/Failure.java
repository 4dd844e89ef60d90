package motifplug;

/** An error whose message is for the Cypher caller. */
final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1;

    Failure(String message) {
        super(message);
    }
}
