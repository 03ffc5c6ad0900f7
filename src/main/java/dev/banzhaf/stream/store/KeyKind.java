package dev.banzhaf.stream.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.apache.kafka.common.utils.Bytes;

/**
 * What a key of the state store stands for. A key is its kind's tag, then the answer's id in UTF-8,
 * then for a page its number. The tags are part of the stored format.
 */
public enum KeyKind {
  HEADER('h'),
  PAGE('p'),
  /** An answer's neighbours in the round queue. */
  LINK('l'),
  /** The round queue's front and length, under the empty id. */
  QUEUE('q'),
  /** Where the state stands in the input, under the empty id. */
  BOOKMARK('b');

  private final byte tag;

  KeyKind(char tag) {
    this.tag = (byte) tag;
  }

  public byte tag() {
    return tag;
  }

  public Bytes key(String id) {
    byte[] name = id.getBytes(UTF_8);
    byte[] key = new byte[1 + name.length];
    key[0] = tag;
    System.arraycopy(name, 0, key, 1, name.length);
    return Bytes.wrap(key);
  }
}
