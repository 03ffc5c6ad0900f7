package dev.banzhaf.wire;

import static dev.banzhaf.wire.Samples.EVENT;
import static dev.banzhaf.wire.Samples.MIN_UPDATE;
import static dev.banzhaf.wire.Samples.SHAPLEY_UPDATE;
import static dev.banzhaf.wire.Samples.SUM_EVENT;
import static dev.banzhaf.wire.Samples.UPDATE;
import static dev.banzhaf.wire.Samples.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Update;
import dev.banzhaf.avro.AttributionUpdate;
import dev.banzhaf.avro.LineageEvent;
import dev.banzhaf.engine.Goal;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.message.BinaryMessageDecoder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class WireTest {
  private final Wire wire = new Wire(null);

  @ParameterizedTest
  @EnumSource
  void readsWhatItWrote(Format format) throws UnreadableException {
    Event bare = Event.of(Event.Op.ADD, List.of());
    Event chancy = EVENT.withChances(Map.of("x", 1.0));
    for (Event event : List.of(EVENT, SUM_EVENT, chancy, bare, withPolicy(null, null, null))) {
      assertThat(wire.decodeEvent(wire.eventEncoder(format, "t").encode(event))).isEqualTo(event);
    }
    for (Update update : List.of(UPDATE, MIN_UPDATE, SHAPLEY_UPDATE)) {
      assertThat(wire.decodeUpdate(encoded(format, update))).isEqualTo(update);
    }
  }

  @Test
  void avrosOwnDecoderFindsTheSameMembersAsThePlainJsonHas() throws IOException {
    assertSameMembers(
        AttributionUpdate.getClassSchema(), encoded(Format.AVRO), encoded(Format.JSON));
    assertSameMembers(
        LineageEvent.getClassSchema(),
        wire.eventEncoder(Format.AVRO, "t").encode(EVENT),
        wire.eventEncoder(Format.JSON, "t").encode(EVENT));
    assertSameMembers(
        PublishedSchema.UPDATE_V2.schema(),
        encoded(Format.AVRO, MIN_UPDATE),
        encoded(Format.JSON, MIN_UPDATE));
    // JSON has the members of an aggregate only for one.
    assertSameMembers(
        PublishedSchema.UPDATE_V2.schema(),
        encoded(Format.AVRO, SHAPLEY_UPDATE),
        bytes(
            UpdateJson.text(SHAPLEY_UPDATE)
                .replace("'", "\\u0027")
                .replace(
                    json("'chanceCount'"),
                    "'aggregate':'ANY','termCount':null,'result':null,'chanceCount'")));
    // JSON leaves out what a term does not say.
    assertSameMembers(
        PublishedSchema.EVENT_V2.schema(),
        wire.eventEncoder(Format.AVRO, "t").encode(SUM_EVENT),
        new String(EventJson.bytes(SUM_EVENT), UTF_8)
            .replace(json("'tiny'"), json("'tiny','clauses':[]"))
            .replace(json("'kept'"), json("'kept','weight':null"))
            .getBytes(UTF_8));
  }

  @Test
  void generatedClassesCarryThePublishedSchemasWithNoJavaProperties() {
    assertThat(LineageEvent.getClassSchema()).hasToString(PublishedSchema.EVENT.schema() + "");
    assertThat(AttributionUpdate.getClassSchema())
        .hasToString(PublishedSchema.UPDATE.schema() + "");
    assertThat(dev.banzhaf.avro.v2.LineageEvent.getClassSchema())
        .hasToString(PublishedSchema.EVENT_V2.schema() + "");
    assertThat(dev.banzhaf.avro.v2.AttributionUpdate.getClassSchema())
        .hasToString(PublishedSchema.UPDATE_V2.schema() + "");
  }

  @ParameterizedTest
  @EnumSource
  void encodesLikeAPublishedRecord(Format format) throws UnreadableException {
    assertThat(wire.encodeLike(UPDATE, encoded(format))).isEqualTo(encoded(format));
  }

  @Test
  void encodesUnderThePublishedSchemaIdWithNoRegistry() throws UnreadableException {
    byte[] single = encoded(Format.AVRO);
    assertThat(wire.encodeLike(UPDATE, new byte[] {0, 0, 0, 1, 44, 9, 9}))
        .startsWith(0, 0, 0, 1, 44)
        .endsWith(Arrays.copyOfRange(single, 10, single.length))
        .hasSize(single.length - 5);
  }

  @Test
  void aHandWrittenLineKeepsTheLetterCaseOfTheFactsInItsChances() throws Exception {
    try (JsonParser line =
        Json.FACTORY.createParser(json("{'Answer':'q','Chances':{'A':1,'a':0}}"))) {
      line.nextToken();
      assertThat(EventJson.readLine(line).event().chances()).isEqualTo(Map.of("A", 1.0, "a", 0.0));
    }
  }

  @Test
  void idsThatShareAHashAreAllRead() throws UnreadableException {
    Map<String, Double> chances = new HashMap<>();
    for (int i = 0; i < 4_096; i++) {
      // Jackson multiplies by 33, under which these two pairs of letters are alike.
      chances.put(Integer.toBinaryString(4_096 + i).replace("0", "Ab").replace("1", "BA"), 1.0);
    }
    Event event = EVENT.withChances(chances);

    assertThat(wire.decodeEvent(EventJson.bytes(event))).isEqualTo(event);
  }

  @Test
  void takesNullForAMissingMemberAndForgivesHarmlessSpellings() throws UnreadableException {
    String text =
        "\uFEFF \r\n{'op':'add','clauses':null,'more':null,'policy':{'goal':'Top','k':5.0,'epsilon':0}}\n";
    assertThat(wire.decodeEvent(bytes(text))).isEqualTo(withPolicy(Goal.TOP, 5, 0.0));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'clause':[['a']]}         | clause: unknown field; expected op, aggregate, clauses, terms, exogenous, chances, facts, part, more or policy
          {'clause':null}            | clause: unknown field
          {'answer':'q'}             | answer: unknown field
          {'policy':{'eps':0.1}}     | policy.eps: unknown field; expected goal, k, epsilon, measure or chance
          {'op':'UPSERT'}            | op: expected one of [ADD, REMOVE, REPLACE, DELETE_FACTS], found 'UPSERT'
          {'policy':{'goal':'BEST'}} | policy.goal: expected one of [TOP, RANK, APPROX, EXACT], found 'BEST'
          {'policy':{'k':2.5}}       | policy.k: expected a whole number, found 2.5
          {'policy':{'k':{'int':2}}} | policy.k: expected a whole number, found an object
          {'policy':{'epsilon':'0'}} | policy.epsilon: expected a number, found the text '0'
          {'policy':{'measure':'OWEN'}} | policy.measure: expected one of [BANZHAF, SHAPLEY], found 'OWEN'
          {'policy':{'chance':'1'}}  | policy.chance: expected a number, found the text '1'
          {'policy':{'chance':NaN}}  | policy.chance: not valid JSON
          {'chances':[0.5]}          | chances: expected a map from facts to chances, found a list
          {'chances':{'a.b':null}}   | chances['a.b']: expected a number, found null
          {'chances':{'a':'90%'}}    | chances['a']: expected a number, found the text '90%'
          {'chances':{'a':Infinity}} | chances['a']: not valid JSON
          {'chances':{'a':1,'a':0}}  | chances['a']: it is given twice
          {'chances':{'\\ud800':1}}  | chances: expected Unicode text, found half a surrogate pair
          {'policy':[]}              | policy: expected an object, found a list
          {'part':4294967297}        | part: expected a whole number that fits 32 bits, found 4294967297
          {'more':1}                 | more: expected true or false, found 1
          {'clauses':['a']}          | clauses[0]: expected a list of facts, found the text 'a'
          {'clauses':[[],['a',7]]}   | clauses[1][1]: expected a fact
          {'clauses':[[null]]}       | clauses[0][0]: expected a fact
          {'clauses':[[[[[[['a']]]]]]]} | clauses[0][0]: expected a fact
          {'facts':['\\ud800']}      | facts[0]: expected Unicode text, found half a surrogate pair
          {'op':'ADD','op':'REMOVE'} | op: the field is given twice
          {'clauses':[['a'],['b      | clauses[1][0]: the JSON is cut off
          {'clauses':[['a'],]}       | clauses: not valid JSON at column 19
          {} {}                      | expected one JSON object to a record, found more after it
          {'\\u001b[2J':1}           | \\u001B[2J: unknown field
          """)
  void namesTheFieldAndWhatWasExpected(String record, String reason) {
    assertRefused(bytes(record), json(reason));
  }

  @Test
  void saysWhatItFoundAndWhatItAcceptsForAnUnknownFormat() {
    assertRefused(
        bytes("hello"),
        "expected a JSON object, Avro in the Confluent wire format (first byte 00) or single-object"
            + " Avro (C3 01), found a value that starts with 68 65 6C 6C (\"hello\")");
    assertThatThrownBy(() -> wire.decodeEvent(new byte[0])).hasMessageContaining("an empty value");
  }

  @Test
  void refusesJsonThatIsNotUtf8() {
    byte[] record = bytes("{'facts':['caf??']}");
    record[14] = (byte) 0xC0; // an overlong slash, which a lax decoder takes
    record[15] = (byte) 0xAF;
    assertRefused(record, "expected JSON in UTF-8, found 0xC0 at byte 14");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          08                       | op: expected an enum symbol from 0 to 3, found 4
          00 feffffff0f            | clauses: the list declares 2147483647 items, but the Avro record is cut off
          00 ffffffffffffffffff01 00 | clauses: the list declares 9223372036854775808 items
          00 02 02 feffffff0f      | clauses[0][0]: the Avro record is cut off: expected 2147483647 more bytes, found 0
          00 02 02 01              | clauses[0][0]: expected a length, found -1
          00 02 02 02ff            | clauses[0][0]: expected UTF-8, found 0xFF at byte 14
          00 ffffffffffffffffffff  | clauses: expected a number of at most 64 bits
          00 00 00 00 02 07        | more: expected a boolean, 0 or 1, found 7
          00 00 00 00 02 00 04     | policy: expected a union branch from 0 to 1, found 2
          00 00 00 00 02 00 00 00  | expected the Avro record to end at byte 17, found 1 more
          """)
  void refusesDamagedAvro(String datum, String reason) {
    String header =
        HexFormat.of().formatHex(wire.eventEncoder(Format.AVRO, "t").encode(EVENT), 0, 10);
    assertRefused(HexFormat.of().parseHex(header + datum.replace(" ", "")), reason);
  }

  @ParameterizedTest
  @EnumSource
  void refusesARecordThatIsCutOffAnywhere(Format format) {
    assertRefusedWhenCut(EVENT, format);
    assertRefusedWhenCut(SUM_EVENT, format);
  }

  private void assertRefusedWhenCut(Event event, Format format) {
    byte[] whole = wire.eventEncoder(format, "t").encode(event);
    for (int length = 2; length < whole.length; length++) {
      byte[] cut = Arrays.copyOf(whole, length);
      assertThatThrownBy(() -> wire.decodeEvent(cut))
          .isInstanceOf(UnreadableException.class)
          .hasMessageContaining(format == Format.AVRO ? "cut off" : "JSON");
    }
  }

  @Test
  void refusesASchemaThatItCannotKnow() {
    assertRefused(encoded(Format.AVRO), "unknown schema: expected the fingerprint");
    assertThatThrownBy(() -> wire.decodeEvent(new byte[] {0, 0, 0, 0, 7, 0}))
        .isInstanceOf(UnreadableException.class)
        .hasMessageContainingAll("schema id 7", "--schema-registry-url");
  }

  @Test
  void refusesRecordsPastTheLimits() throws UnreadableException {
    assertRefused(new byte[Wire.MAX_RECORD_BYTES + 1], "expected a value of at most 8388608 bytes");
    String most = "{'clauses':[[]" + ",[]".repeat(Cursor.MAX_ITEMS - 1);
    assertThat(wire.decodeEvent(bytes(most + "]}")).clauses()).hasSize(Cursor.MAX_ITEMS);
    assertRefused(bytes(most + ",[]]}"), "clauses: expected at most 1000000 clauses and facts");
    assertThatThrownBy(() -> wire.decodeUpdate(bytes("{'later':" + "[".repeat(100_000))))
        .hasMessageEndingWith("nested more than 32 deep");
  }

  @Test
  void anUpdateMayGainMembersButNotLoseThem() throws UnreadableException {
    String text = UpdateJson.text(UPDATE);
    String later = text.replace("\"rank\"", "\"new\":{\"a\":[1,\"b\"]},\"rank\"");
    assertThat(wire.decodeUpdate(later.getBytes(UTF_8))).isEqualTo(UPDATE);
    assertThatThrownBy(() -> wire.decodeUpdate(text.replace("upper", "x").getBytes(UTF_8)))
        .hasMessage("facts[0]: expected the field upper, found none");
  }

  @Test
  void aKeyIsPlainUtf8() throws UnreadableException {
    assertThat(Wire.decodeKey(bytes("q/Zürich"))).isEqualTo("q/Zürich");
    assertThatThrownBy(() -> Wire.decodeKey(null))
        .hasMessage("key: expected the answer's id as UTF-8 text, found no key");
    assertThatThrownBy(() -> Wire.decodeKey(new byte[] {'q', (byte) 0xFC}))
        .hasMessageEndingWith("found 0xFC at byte 1");
    assertThatThrownBy(() -> Wire.decodeKey(new byte[] {0, 0, 0, 0, 1, 2, 'q'}))
        .hasMessageEndingWith("use a string serializer");
  }

  @Test
  void aLineOfAFileNamesItsAnswer() throws Exception {
    for (KeyedEvent keyed : List.of(new KeyedEvent("q/1", EVENT), new KeyedEvent("q/2", null))) {
      assertThat(readLine(EventJson.line(keyed))).isEqualTo(keyed);
    }
    assertThat(readLine(json("{'Answer':7,'CLAUSES':[[1,'b']]}")))
        .isEqualTo(new KeyedEvent("7", Event.of(Event.Op.ADD, List.of(List.of("1", "b")))));
    assertThatThrownBy(() -> readLine("{}")).hasMessageStartingWith("answer: expected");
    assertThatThrownBy(() -> readLine(json("{'answer':'q','tombstone':true,'facts':['a']}")))
        .hasMessage("tombstone: expected no other field but answer");
  }

  private static KeyedEvent readLine(String line) throws IOException, UnreadableException {
    try (JsonParser parser = Json.FACTORY.createParser(line)) {
      parser.nextToken();
      return EventJson.readLine(parser);
    }
  }

  private static void assertSameMembers(Schema schema, byte[] avro, byte[] plain)
      throws IOException {
    Object record = new BinaryMessageDecoder<>(GenericData.get(), schema).decode(avro);
    ObjectMapper mapper = new ObjectMapper();
    assertThat(mapper.readTree(record.toString())).isEqualTo(mapper.readTree(plain));
  }

  private void assertRefused(byte[] record, String reason) {
    assertThatThrownBy(() -> wire.decodeEvent(record))
        .isInstanceOf(UnreadableException.class)
        .hasMessageStartingWith(reason);
  }

  private byte[] encoded(Format format) {
    return encoded(format, UPDATE);
  }

  private byte[] encoded(Format format, Update update) {
    return wire.updateEncoder(format, "t").encode(update);
  }

  private static Event withPolicy(Goal goal, Integer k, Double epsilon) {
    Event.OwnPolicy policy = new Event.OwnPolicy(goal, k, epsilon);
    return new Event(Event.Op.ADD, List.of(), List.of(), List.of(), 1, false, policy);
  }

  private static byte[] bytes(String withApostrophes) {
    return json(withApostrophes).getBytes(UTF_8);
  }
}
