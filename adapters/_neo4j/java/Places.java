package motifplug;

import java.util.List;
import org.neo4j.graphdb.Node;

/** The place of each node in a list. A HashMap would take most of a projection's time, in cache misses. */
final class Places {
    static final int NONE = -1;

    private final Node[] nodes;
    private final int[] places;
    private final int mask;

    Places(List<Node> listed) {
        nodes = new Node[Integer.highestOneBit(listed.size() | 1) * 4];
        places = new int[nodes.length];
        mask = nodes.length - 1;
        for (int place = 0; place < listed.size(); place++) {
            int slot = slotOf(listed.get(place));
            nodes[slot] = listed.get(place);
            places[slot] = place;
        }
    }

    int of(Node node) {
        int slot = slotOf(node);
        return nodes[slot] == null ? NONE : places[slot];
    }

    /** Nodes that were made in a row have hashes in a row, so a collision must jump far. */
    private int slotOf(Node node) {
        int hash = node.hashCode(), slot = hash & mask;
        while (nodes[slot] != null && !nodes[slot].equals(node)) {
            slot = (slot + ((hash * 0x9E3779B9) >>> 8 | 1)) & mask;
        }
        return slot;
    }
}
