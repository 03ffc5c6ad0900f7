package dev.banzhaf.wire;

/** Writes record values. Equal values give equal bytes on every JVM. Thread-safe. */
@FunctionalInterface
public interface Encoder<T> {
  /**
   * The value's bytes.
   *
   * @throws RegistryException only for a value that is not plain, until its schema has an id
   */
  byte[] encode(T value);
}
