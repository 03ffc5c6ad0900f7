package dev.banzhaf.source.file;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;
import org.jspecify.annotations.Nullable;
import org.mozilla.universalchardet.UniversalDetector;

/** Turns a file's bytes into text whose lines end in a line feed, and keep their numbers. */
final class Text {
  private static final int MAX_BYTES = 256 << 20;

  private static final Charset WESTERN = Charset.forName("windows-1252");

  /** Other code pages show in windows-1252 as runs of accents, or as signs inside words. */
  private static final Pattern NOT_WESTERN =
      Pattern.compile("[^\\p{ASCII}]{3}|\\p{L}[£¥¹³¼-¾¿×÷¦¨¯¸±§]|[£¥¹³¼-¾×÷¦¨¯¸±§]\\p{L}|[ðþÐÞ�]");

  private static final Pattern CODE_FENCE = Pattern.compile("(?md)^```\\w* *$");

  private Text() {}

  static String read(InputStream source, @Nullable Charset given, Consumer<String> warnings)
      throws IOException, Fault {
    byte[] bytes;
    Charset marked;
    try {
      BOMInputStream in =
          BOMInputStream.builder()
              .setInputStream(unzipped(source))
              .setByteOrderMarks(
                  ByteOrderMark.UTF_8,
                  ByteOrderMark.UTF_16LE,
                  ByteOrderMark.UTF_16BE,
                  ByteOrderMark.UTF_32LE,
                  ByteOrderMark.UTF_32BE)
              .get();
      marked = in.hasBOM() ? Charset.forName(in.getBOMCharsetName()) : given;
      bytes = in.readNBytes(MAX_BYTES + 1);
    } catch (ZipException | EOFException e) {
      throw new Fault("the gzip data is damaged or cut off");
    }
    if (bytes.length > MAX_BYTES) {
      throw new Fault("larger than the limit of " + (MAX_BYTES >> 20) + " MiB; split it");
    }
    if (startsWith(bytes, 'P', 'K', 3, 4) || startsWith(bytes, 0xD0, 0xCF, 0x11, 0xE0)) {
      throw Fault.foreign("a workbook or a zip archive; save it as CSV, or unpack it");
    }
    String text = lineFeeds(marked == null ? unmarked(bytes, warnings) : decode(bytes, marked));
    // Files that were joined with cat keep their marks.
    text = text.replace("\n\uFEFF", "\n");
    return text.contains("```") ? CODE_FENCE.matcher(text).replaceAll("") : text;
  }

  /** Takes off no-break spaces too, which text copied from a web page has. */
  static String trim(String text) {
    int from = 0;
    int to = text.length();
    while (from < to && isSpace(text.charAt(from))) {
      from++;
    }
    while (from < to && isSpace(text.charAt(to - 1))) {
      to--;
    }
    return text.substring(from, to);
  }

  static boolean isSpace(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c);
  }

  private static InputStream unzipped(InputStream source) throws IOException {
    InputStream in = new BufferedInputStream(source);
    in.mark(2);
    boolean gzip = startsWith(in.readNBytes(2), 0x1F, 0x8B);
    in.reset();
    return gzip ? new GZIPInputStream(new NeverDry(in), 1 << 16) : in;
  }

  /** The JDK ends a gzip of several members early when a pipe has nothing ready between two. */
  private static final class NeverDry extends BufferedInputStream {
    NeverDry(InputStream in) {
      super(in);
    }

    @Override
    public synchronized int available() {
      return 1;
    }
  }

  private static String unmarked(byte[] bytes, Consumer<String> warnings) throws Fault {
    // In UTF-16, every other byte of ASCII text is 0.
    if (bytes.length >= 4 && (bytes[0] == 0) != (bytes[1] == 0) && bytes[2] * bytes[3] == 0) {
      return decode(bytes, bytes[0] == 0 ? UTF_16BE : UTF_16LE);
    }
    try {
      return decode(bytes, UTF_8);
    } catch (Fault notUtf8) {
      String western = new String(bytes, WESTERN);
      if (western.indexOf(0) >= 0) {
        throw Fault.foreign("not a text file");
      }
      boolean partlyUtf8 = new String(bytes, UTF_8).chars().anyMatch(c -> c > 127 && c != '�');
      Matcher odd = NOT_WESTERN.matcher(western);
      if (partlyUtf8 || odd.find()) {
        throw new Fault(
            notUtf8.line(),
            notUtf8.getMessage()
                + "; save the file as UTF-8, or name its code page with --encoding"
                + guess(bytes));
      }
      warnings.accept("not UTF-8, so read as windows-1252; if names look wrong, use --encoding");
      return western;
    }
  }

  /** Only ever a hint: a few names among much ASCII are too little to tell code pages apart. */
  private static String guess(byte[] bytes) {
    UniversalDetector detector = new UniversalDetector();
    detector.handleData(bytes, 0, Math.min(bytes.length, 1 << 20));
    detector.dataEnd();
    String name = detector.getDetectedCharset();
    return name == null || name.equals("UTF-8") ? "" : " (perhaps " + name + ")";
  }

  private static String decode(byte[] bytes, Charset charset) throws Fault {
    CharsetDecoder decoder = charset.newDecoder();
    ByteBuffer in = ByteBuffer.wrap(bytes);
    CharBuffer scratch = CharBuffer.allocate(1 << 13);
    while (in.hasRemaining()) {
      if (decoder.decode(in, scratch.clear(), true).isError()) {
        String before = lineFeeds(new String(bytes, 0, in.position(), charset));
        throw new Fault(
            1 + before.chars().filter(c -> c == '\n').count(),
            "byte 0x%02X is not %s".formatted(in.get(), charset.name()));
      }
    }
    return new String(bytes, charset);
  }

  private static String lineFeeds(String text) {
    return text.replace("\r\n", "\n").replace('\r', '\n');
  }

  private static boolean startsWith(byte[] bytes, int... magic) {
    return bytes.length >= magic.length
        && IntStream.range(0, magic.length).allMatch(i -> (bytes[i] & 0xFF) == magic[i]);
  }
}
