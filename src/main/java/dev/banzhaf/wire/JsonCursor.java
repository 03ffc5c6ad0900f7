package dev.banzhaf.wire;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.JsonEOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads plain JSON. The parser stands on the first token of the value at hand. */
final class JsonCursor extends Cursor {
  private final JsonParser parser;
  private final boolean typedByHand;

  /**
   * When {@code typedByHand}, members may be in any letter case, ids may be numbers, and lists any
   * length.
   */
  JsonCursor(JsonParser parser, boolean typedByHand) {
    super(typedByHand ? Long.MAX_VALUE : MAX_ITEMS);
    this.parser = parser;
    this.typedByHand = typedByHand;
  }

  /** Reads a record that is one JSON value, after {@code from} bytes of byte-order mark. */
  static <T> T read(byte[] record, int from, Reader<T> reader) throws UnreadableException {
    String text = Utf8.decode(record, from, record.length - from);
    if (text == null) {
      throw new UnreadableException(
          "expected JSON in UTF-8, found " + Utf8.fault(record, from, record.length - from));
    }
    try (JsonParser parser = Json.FACTORY.createParser(text)) {
      JsonCursor in = new JsonCursor(parser, false);
      in.next();
      T value = reader.read(in);
      if (in.next() != null) {
        throw in.mismatch("one JSON object to a record", "more after it");
      }
      return value;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  boolean isNull() {
    return parser.hasToken(JsonToken.VALUE_NULL);
  }

  @Override
  void object(Member member) throws UnreadableException {
    expect(parser.isExpectedStartObjectToken(), "an object");
    Set<String> seen = new HashSet<>();
    Member once =
        name -> {
          if (!seen.add(name)) {
            throw refusal("the field is given twice");
          }
          next();
          member.read(name);
        };
    while (nextMember(false)) {
      member(typedByHand ? token().toLowerCase(Locale.ROOT) : token(), once);
    }
  }

  @Override
  void entries(String expected, Member entry) throws UnreadableException {
    expect(parser.isExpectedStartObjectToken(), expected);
    Member value =
        key -> {
          next();
          entry.read(key);
        };
    while (nextMember(true)) {
      admit(1);
      entry(unicode(token()), value);
    }
  }

  /** Jackson reads a number along with its name, so a fault such as NaN may be that member's. */
  private boolean nextMember(boolean ofMap) throws UnreadableException {
    try {
      return parser.nextToken() == JsonToken.FIELD_NAME;
    } catch (IOException e) {
      if (parser.hasToken(JsonToken.FIELD_NAME)) {
        Member fault =
            name -> {
              throw malformed(e);
            };
        if (ofMap) {
          entry(token(), fault);
        } else {
          member(token(), fault);
        }
      }
      throw malformed(e);
    }
  }

  @Override
  void items(String expected, Item item) throws UnreadableException {
    expect(parser.isExpectedStartArrayToken(), expected);
    for (int index = 0; next() != JsonToken.END_ARRAY; index++) {
      admit(1);
      item(index, item);
    }
  }

  @Override
  String text(String expected) throws UnreadableException {
    expect(parser.hasToken(JsonToken.VALUE_STRING) || (typedByHand && isNumber()), expected);
    return unicode(token());
  }

  private String unicode(String text) throws UnreadableException {
    if (!Utf8.canEncode(text)) {
      throw mismatch("Unicode text", "half a surrogate pair");
    }
    return text;
  }

  @Override
  long wholeNumber() throws UnreadableException {
    expect(isNumber(), "a whole number");
    // Some languages write every number with a fraction, as in 5.0.
    String digits = token();
    try {
      return Long.parseLong(digits, 0, digits.length() - (digits.endsWith(".0") ? 2 : 0), 10);
    } catch (NumberFormatException e) {
      throw mismatch("a whole number", found());
    }
  }

  @Override
  double number() throws UnreadableException {
    expect(isNumber(), "a number");
    return Double.parseDouble(token());
  }

  @Override
  String decimal() throws UnreadableException {
    return isNumber() ? token() : text("a decimal number, or one as text");
  }

  @Override
  boolean bool() throws UnreadableException {
    boolean value = parser.hasToken(JsonToken.VALUE_TRUE);
    expect(value || parser.hasToken(JsonToken.VALUE_FALSE), "true or false");
    return value;
  }

  @Override
  void skip() throws UnreadableException {
    if (parser.isExpectedStartObjectToken()) {
      object(name -> skip());
    } else if (parser.isExpectedStartArrayToken()) {
      items("a list", this::skip);
    }
  }

  @Override
  boolean hasSchema() {
    return false;
  }

  private boolean isNumber() {
    return parser.hasToken(JsonToken.VALUE_NUMBER_INT)
        || parser.hasToken(JsonToken.VALUE_NUMBER_FLOAT);
  }

  private void expect(boolean present, String expected) throws UnreadableException {
    if (!present) {
      throw mismatch(expected, found());
    }
  }

  private String found() throws UnreadableException {
    JsonToken token = parser.currentToken();
    if (token == null) {
      return "nothing";
    }
    return switch (token) {
      case START_OBJECT -> "an object";
      case START_ARRAY -> "a list";
      case VALUE_STRING -> "the text " + quote(token());
      default -> excerpt(token(), 30);
    };
  }

  private @Nullable JsonToken next() throws UnreadableException {
    try {
      return parser.nextToken();
    } catch (IOException e) {
      throw malformed(e);
    }
  }

  private String token() throws UnreadableException {
    try {
      return parser.getText();
    } catch (IOException e) {
      throw malformed(e);
    }
  }

  private UnreadableException malformed(IOException cause) {
    if (!(cause instanceof JsonProcessingException e)) {
      throw new UncheckedIOException(cause);
    }
    String message = String.valueOf(e.getOriginalMessage());
    if (e instanceof JsonEOFException || message.startsWith("Unexpected end-of-input")) {
      return refusal("the JSON is cut off");
    }
    JsonLocation at = e.getLocation() == null ? parser.currentLocation() : e.getLocation();
    return refusal(
        "not valid JSON at column " + at.getColumnNr() + ": " + excerpt(Json.cause(e), 200));
  }
}
