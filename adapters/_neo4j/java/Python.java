package motifplug;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.neo4j.logging.Log;
import org.neo4j.procedure.TerminationGuard;

/**
 * The one Python process, and the conversations that share its pipes. A message is a line of JSON:
 * {call, kind, body}. Only this class's own threads touch the pipes, so no caller can hang on one.
 * Python ends when its input closes, which it does however the server ends.
 */
final class Python {
    private static final long POLL_MILLISECONDS = 50;
    private static Python current;

    private final Process process;
    private final AtomicLong calls = new AtomicLong();
    private final BlockingQueue<byte[]> outbox = new LinkedBlockingQueue<>();
    private final Map<Long, BlockingQueue<Map<String, Object>>> inboxes = new ConcurrentHashMap<>();
    private volatile boolean hasEnded;

    private Python(Log log) throws IOException {
        try (InputStream stored = Python.class.getResourceAsStream("command.json")) {
            List<String> command = Json.cast(Json.read(new String(stored.readAllBytes(), UTF_8)).get("command"));
            process = new ProcessBuilder(command).start();
        }
        Thread writer = start("writer", this::write);
        start("reader", () -> {
            try {
                read();
            } finally {
                writer.interrupt();
            }
        });
        start("log", () -> process.errorReader(UTF_8).lines().forEach(line -> log.warn("motifplug: %s", line)));
    }

    /** Starts the process if none is running. */
    static synchronized Conversation converse(Log log, TerminationGuard guard) {
        if (current == null || current.hasEnded || !current.process.isAlive()) {
            try {
                current = new Python(log);
            } catch (IOException failure) {
                throw new Failure("motifplug's Python process cannot start (" + failure.getMessage()
                        + "); run 'motifplug plugin install' from a Python that the server's user may run");
            }
        }
        return current.new Conversation(guard);
    }

    private interface Job {
        void run() throws IOException, InterruptedException;
    }

    private Thread start(String name, Job job) {
        Thread thread = new Thread(() -> {
            try {
                job.run();
            } catch (IOException | InterruptedException | UncheckedIOException ended) {
                // The callers that wait are told by hasEnded.
            } finally {
                hasEnded = true;
                process.toHandle().destroyForcibly();
            }
        }, "motifplug-" + name);
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    private void write() throws IOException, InterruptedException {
        try (OutputStream pipe = process.getOutputStream()) {
            while (true) {
                pipe.write(outbox.take());
                pipe.write('\n');
                pipe.flush();
            }
        }
    }

    private void read() throws IOException {
        try (BufferedReader pipe = process.inputReader(UTF_8)) {
            for (String line; (line = pipe.readLine()) != null; ) {
                Map<String, Object> message = Json.read(line);
                BlockingQueue<Map<String, Object>> inbox = inboxes.get((Long) message.get("call"));
                if (inbox != null) {
                    inbox.add(message);
                }
            }
        }
    }

    /** The messages of one call. Closing it stops whatever Python still does for that call. */
    final class Conversation implements AutoCloseable {
        private final long number = calls.incrementAndGet();
        private final BlockingQueue<Map<String, Object>> inbox = new LinkedBlockingQueue<>();
        private final TerminationGuard guard;
        private boolean isOver;

        private Conversation(TerminationGuard guard) {
            this.guard = guard;
            inboxes.put(number, inbox);
        }

        void send(String kind, Object body) {
            outbox.add(Json.write(Map.of("call", number, "kind", kind, "body", body)));
        }

        Map<String, Object> receive() throws InterruptedException {
            while (true) {
                guard.check();
                Map<String, Object> message = inbox.poll(POLL_MILLISECONDS, TimeUnit.MILLISECONDS);
                if (message != null) {
                    isOver = message.get("kind").equals("last rows");
                    return message;
                }
                if (hasEnded) {
                    throw new Failure("motifplug's Python process ended during this call; the server's log has "
                            + "its last words. The next call starts a new one, and projections must be made again");
                }
            }
        }

        boolean isOver() {
            return isOver;
        }

        @Override
        public void close() {
            inboxes.remove(number);
            if (!isOver) {
                send("close", "");
            }
        }
    }
}
