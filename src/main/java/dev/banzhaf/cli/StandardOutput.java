package dev.banzhaf.cli;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Standard output that ends the command when a write fails, which {@code System.out} hides. */
final class StandardOutput extends OutputStream {
  /** Set by bin/banzhaf, since Java cannot tell. */
  static final boolean TERMINAL = Boolean.getBoolean("banzhaf.terminal.out");

  private static final int TYPE_BITS = 0xF000;
  private static final int PIPE = 0x1000;
  private static final int SOCKET = 0xC000;

  private final OutputStream out = new FileOutputStream(FileDescriptor.out);
  private boolean broken;

  /** The reader has all it wants, as {@code head} does. That is no failure. */
  static final class ClosedException extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  @Override
  public void write(int b) {
    write(new byte[] {(byte) b}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    if (broken) {
      return; // said once; a flush on the way out must not hide the first exception
    }
    try {
      out.write(bytes, offset, length);
    } catch (IOException e) {
      broken = true;
      throw isPipe()
          ? new ClosedException()
          : CommandException.failed("cannot write to standard output: " + e.getMessage(), e);
    }
  }

  /** The exception's own words depend on the locale. */
  private static boolean isPipe() {
    try {
      int type = (Integer) Files.getAttribute(Path.of("/dev/stdout"), "unix:mode") & TYPE_BITS;
      return type == PIPE || type == SOCKET;
    } catch (IOException | UnsupportedOperationException | IllegalArgumentException e) {
      return false;
    }
  }
}
