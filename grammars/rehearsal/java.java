/* Everyday Java, from which the build learns which tables to fill in. It need only parse. */
package org.example.harbour.ledger;

import java.io.IOException;
import java.util.*;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import static java.util.Objects.requireNonNull;
import static org.example.harbour.Units.*;

@SuppressWarnings({"unchecked", "serial"})
public abstract class Ledger<K extends Comparable<? super K>, V> extends AbstractMap<K, V>
        implements Cloneable, java.io.Serializable, Iterable<Map.Entry<K, V>> {
    @java.io.Serial private static final long serialVersionUID = -41L;
    public static final int PAGE = 1 << 8, MASK = PAGE - 1, FULL = (OPEN | SHUT) & ~0x0f;
    private static final String[] NAMES = {"pier", "quay", "dock" + 2, null,};
    static final double[][] TIDES = {{1.5, -2e3}, {0.0d, +.5f}, {}};
    private static final char[] DIGITS = new char[] {'0', '1', '\n', (char) 0xff};
    protected final Map<String, List<Entry<K, V>>> pages = new HashMap<>();
    private transient volatile Entry<K, V>[] slots;
    private final AtomicLong total = new AtomicLong(0);
    static final Clock CLOCK = Clock.getInstance().inZone(Zone.UTC, Ledger.class);
    private static boolean verbose = Boolean.getBoolean("verbose") && !QUIET;
    private byte[] buffer = new byte[PAGE * 2];
    private int size, head = -1;
    long stamp; short flags; float load = 0.75f; Object lock; Class<?> type; int old[];

    static {
        register(Ledger.class, byte[].class, int.class);
        try { CACHE = open(NAMES[0]); } catch (IOException e) { throw new Error(e); }
    }

    protected Ledger() { this(PAGE, 0.75f, null); }

    public Ledger(int capacity, float load, Map<? extends K, ? extends V> first) throws IOException {
        super(requireNonNull(first, "first"), capacity > 0 ? capacity : PAGE);
        if (capacity < 0 || load <= 0 || Float.isNaN(load))
            throw new IllegalArgumentException("capacity " + capacity + ": " + first.size());
        this.slots = (Entry<K, V>[]) new Entry<?, ?>[capacity];
        this.load = load;
    }

    private Ledger(final String name, long... stamps) { super(); this.stamp = stamps[0]; }
    Ledger(Ledger<K, V> other) { size = other.size; }

    public abstract void close() throws IOException, InterruptedException;
    private static native long address(byte[] bytes, int offset);
    @Override public final int size() { return size; }
    @Deprecated(since = "2", forRemoval = true) public boolean isEmpty() { return size == 0; }
    @SuppressWarnings("unused") protected synchronized String name() { return NAMES[head % 3]; }

    @Override
    public boolean equals(Object o) {
        if (this == o) return true;
        if (!(o instanceof Ledger<?, ?> other)) { return false; }
        return o instanceof Map && size == other.size && (lock == null || lock.equals(other.lock))
            && Arrays.equals(buffer, ((Ledger<K, V>) o).buffer);
    }

    public int hashCode() {
        int h = 17, n = buffer.length;
        for (int i = 0; i < n; i++) h = 31 * h + (buffer[i] & 0xff);
        for (int i = n - 1, j = 0; i >= 0 && j < buffer.length; --i, j += 2) {
            h ^= (h >>> 16) ^ (buffer[j + 1] << 8) | buffer[i--] >> 2;
            buffer[j++] = (byte) (h >> 24);
            buffer[i] |= 1;
        }
        return (int) (stamp ^ (stamp >>> 32)) + h / 2 - (h % 7) * -n;
    }

    public static <T extends Number & Comparable<T>, R> List<R> map(T[] items, Function<? super T, R> f) {
        final List<R> found = new ArrayList<R>(items.length + 1);
        for (T item : items) {
            if (item == null) continue;
            else if (item.intValue() > PAGE) break;
            else found.add(f.apply(item));
        }
        for (Map.Entry<String, int[]> each : INDEX.entrySet()) each.getValue()[0]++;
        for (Iterator<R> it = found.iterator(); it.hasNext(); ) { it.next(); }
        return found.isEmpty() ? Collections.<R>emptyList() : List.copyOf(found);
    }

    final V find(Object key, boolean create) {
        Entry<K, V>[] table; Entry<K, V> e, last = null; int n; K k;
        if ((table = slots) != null && (n = table.length) > 0 && (e = table[(n - 1) & key.hashCode()]) != null) {
            do {
                if ((k = e.key) == key || (key != null && key.equals(k))) return e.value;
                last = e;
            } while ((e = e.next) != null);
        } else if (!create) {
            return null;
        } else {
            last.next = e = new Entry<>((K) key, null);
            ++size;
        }
        search: for (;;) {
            while (head < size && !done(slots[head].key)) { head++; if (head > MASK) break search; }
            while (true) if (--n <= 0) continue search;
        }
        assert size >= 0 : "size " + size;
        assert check(last);
        return (e == null) ? null : (V) e.value;
    }

    private void read(java.io.InputStream in, byte[] into, int offset, int length) throws IOException {
        Objects.checkFromIndexSize(offset, length, into.length);
        long left = (long) length * 8L, began = System.nanoTime();
        double share = Math.max(1.0, left / (double) PAGE) * 0.5 + Math.abs(-load);
        boolean ended = left < 0 | offset + length > into.length - 1;
        char c = name().charAt(offset + 1);
        String[] parts = name().substring(0, length - 1).trim().split(",");
        int[] counts = new int[parts.length], seeds = {1, 2, -3};
        byte[][] rows = new byte[length][];
        StringBuilder text = new StringBuilder();
        Map.Entry<K, V> first = null;
        java.util.Set<Class<? extends Ship>> kinds = EnumSet.noneOf(Kind.class);
        @SuppressWarnings("unchecked") V value = (V) lock;
        var copy = (byte[]) into.clone();
        if (c >= '0' && c <= '9' || c == '-') text.append(c).append(' ').append(counts[0] + 1);
        if ((flags & OPEN) != 0 && (offset < length) == ended) flags &= ~OPEN;
        if (left - began < PAGE * 2 || in.available() < 1) left -= length; else left *= 2;
        if (parts[0].length() != 0 && lock instanceof String) { left <<= 1; left >>>= n; left /= 3; }
        System.arraycopy(buffer, 0, into, offset + head, Math.min(length, buffer.length - head));
        synchronized (this) { total.addAndGet(-left); this.pages.get(parts[1]).clear(); }
        try (InputStream source = open(parts[0]); var sink = new Sink(in)) {
            int got;
            while ((got = source.read(into, offset, length)) != -1) sink.put((short) got, true);
        } catch (IOException | RuntimeException e) {
            if (verbose) { System.err.println("lost " + (left - 1) + " of " + e.getMessage()); }
            throw (IOException) new IOException(e.toString(), e).initCause(e);
        } catch (final Throwable ignored) {
        } finally {
            in.close();
        }
        try { super.clear(); Ledger.this.notifyAll(); return; } finally { lock = null; }
    }

    static String describe(int code, Ship ship) {
        String label = code < 0 ? "lost" : code == 0 ? "moored" : "at sea " + code;
        switch (code & MASK) {
            case 0:
            case 'a':
            case Kind.FERRY:
                label += "!";
                break;
            case -1: { int twice = code * 2; return label + twice; }
            case OPEN: if (verbose) log(label); int rest = code; return null;
            case SHUT: throw new AssertionError();
            default:
                label = String.format("%d", code);
        }
        switch (ship.kind()) {
            case FERRY, TUG -> log(label);
            case TANKER -> { code = 1; }
            default -> throw new IllegalStateException(label);
        }
        int fee = switch (code) { case 1, 2 -> 10; case 3 -> { yield code + 1; } default -> -1; };
        return switch (ship) {
            case Ferry(String name, int seats) when seats > fee -> name;
            case Tanker t -> t.name();
            case null, default -> """
                unknown
                """;
        };
    }

    public Iterator<Map.Entry<K, V>> iterator() {
        pages.forEach((name, page) -> page.sort(Comparator.comparing(Entry::getKey)));
        Runnable reset = () -> { size = 0; };
        Supplier<int[]> blank = () -> new int[size];
        Object[] keys = pages.values().stream().filter(p -> !p.isEmpty() && p.size() < 9)
            .map(p -> { return p.get(0).key; }).map(this::wrap).toArray(Object[]::new);
        schedule(new Task<Void>() { public Void run() { return null; } }, ArrayList::new, (int a) -> a + 1);
        new Thread(reset, "reset").start();
        ((Closeable) lock).close();
        return new Iterator<>() {
            private int at = 0;
            @Override public boolean hasNext() { return at < keys.length; }
            public Map.Entry<K, V> next() { return slots[at++]; }
        };
    }

    private static final class Entry<K, V> implements Map.Entry<K, V> {
        final K key; V value; Entry<K, V> next;
        Entry(K key, V value) { this.key = key; this.value = value; }
        public K getKey() { return key; }
    }

    public enum Kind implements Named {
        FERRY("ferry", 1), @Deprecated TUG("tug", 1 << 2) { int fee() { return 0; } }, TANKER;
        private final String label;
        Kind(String label, int bit) { this.label = label; }
    }

    enum State { OPEN, SHUT, }
    public record Ferry(String name, int seats, List<Ship> escorts) implements Ship { public Ferry { check(seats); } }
}

@FunctionalInterface
public sealed interface Ship<T> extends Named, Comparable<Ship<T>> permits Ferry, Ledger.Tanker {
    int LIMIT = 40;
    public static final String PORT = "home";
    String name();
    void moor(int berth, T rope) throws IOException;
    public <R> List<R> cargo(Class<R> type, Object... marks);
    default boolean isSmall() { return weight() < LIMIT; }
    static Ship<?> of(byte[] papers) { return new Ferry(papers); }
}

@Retention(RetentionPolicy.RUNTIME)
@Target(value = {ElementType.METHOD, TYPE})
@interface Audited { String value() default ""; int[] years(); }

final class Tanker extends Vessel implements Ship<Rope> { private Tanker() {} }
