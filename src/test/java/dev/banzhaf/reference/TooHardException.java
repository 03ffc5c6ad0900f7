package dev.banzhaf.reference;

/** A method needs more work than it was allowed. */
public final class TooHardException extends RuntimeException {
  private static final long serialVersionUID = 1;
}
