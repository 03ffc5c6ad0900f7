package dev.banzhaf.source.sql.lineage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps lists of text, so that the database need not wait for whoever uses them. All are added
 * before the first is taken. What outgrows a small buffer goes to a temporary file, which on Unix
 * loses its name as it is opened, so that not even a kill leaves it behind.
 */
final class TextQueue implements AutoCloseable {
  private static final int BUFFER_BYTES = 1 << 20;

  private final ByteArrayOutputStream buffer = new ByteArrayOutputStream();
  private final DataOutputStream out = new DataOutputStream(buffer);
  private @Nullable FileChannel file;
  private @Nullable DataInputStream in;
  private long left;

  void add(List<String> texts) {
    try {
      out.writeInt(texts.size());
      for (String text : texts) {
        byte[] bytes = text.getBytes(UTF_8);
        out.writeInt(bytes.length);
        out.write(bytes);
      }
      left++;
      if (buffer.size() > BUFFER_BYTES) {
        if (file == null) {
          file =
              FileChannel.open(
                  Files.createTempFile("banzhaf-query", null), READ, WRITE, DELETE_ON_CLOSE);
        }
        buffer.writeTo(Channels.newOutputStream(file));
        buffer.reset();
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  boolean isEmpty() {
    return left == 0;
  }

  /** The next list in the order of adding. */
  List<String> take() {
    left--;
    try {
      if (in == null) {
        InputStream start =
            file == null
                ? InputStream.nullInputStream()
                : Channels.newInputStream(file.position(0));
        InputStream rest = new ByteArrayInputStream(buffer.toByteArray());
        in = new DataInputStream(new BufferedInputStream(new SequenceInputStream(start, rest)));
      }
      String[] texts = new String[in.readInt()];
      for (int i = 0; i < texts.length; i++) {
        texts[i] = new String(in.readNBytes(in.readInt()), UTF_8);
      }
      return List.of(texts);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private static UncheckedIOException failure(IOException e) {
    return new UncheckedIOException(
        "cannot keep the lineage in the temporary folder "
            + System.getProperty("java.io.tmpdir")
            + " (JAVA_OPTS=-Djava.io.tmpdir=FOLDER names another)",
        e);
  }

  @Override
  public void close() {
    try {
      if (file != null) {
        file.close();
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }
}
