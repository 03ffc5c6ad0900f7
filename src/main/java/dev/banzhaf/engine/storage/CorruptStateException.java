package dev.banzhaf.engine.storage;

/** Stored state that is damaged, or that a newer release wrote. */
public final class CorruptStateException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public CorruptStateException(String message) {
    super(message);
  }
}
