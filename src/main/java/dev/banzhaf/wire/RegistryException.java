package dev.banzhaf.wire;

/** The schema registry gave no usable answer. This says nothing against the record at hand. */
public final class RegistryException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final boolean retriable;
  private final boolean schemaRefused;

  RegistryException(String message, boolean retriable) {
    this(message, retriable, false);
  }

  private RegistryException(String message, boolean retriable, boolean schemaRefused) {
    super(message);
    this.retriable = retriable;
    this.schemaRefused = schemaRefused;
  }

  /** The registry answered, but lacks one of our schemas and will not take it. */
  static RegistryException schemaRefused(String message) {
    return new RegistryException(message, false, true);
  }

  boolean isSchemaRefused() {
    return schemaRefused;
  }

  /** True for an outage, which may pass; false when someone has to change a setting. */
  public boolean retriable() {
    return retriable;
  }
}
