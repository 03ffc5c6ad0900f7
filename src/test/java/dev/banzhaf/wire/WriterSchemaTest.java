package dev.banzhaf.wire;

import static dev.banzhaf.wire.Samples.json;
import static dev.banzhaf.wire.Samples.schema;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.banzhaf.StandInRegistry;
import dev.banzhaf.answer.Event;
import dev.banzhaf.engine.Goal;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Producers whose schema is older, newer or simply their own. Avro's library writes the bytes. */
class WriterSchemaTest {
  private static final String CLAUSES =
      "{'name':'clauses','type':{'type':'array','items':{'type':'array','items':'string'}}}";
  private static final List<List<String>> AB = List.of(List.of("a", "b"));

  @AutoClose private final StandInRegistry registry = new StandInRegistry();
  private final Wire wire = Samples.wire(registry.url());

  @Test
  void fieldsThatAnOlderWriterLacksTakeTheirDefaults() throws UnreadableException {
    assertThat(read(CLAUSES, "{'clauses':[['a','b']]}")).isEqualTo(Event.of(Event.Op.ADD, AB));
  }

  @Test
  void fieldsThatANewerWriterAddsAreSkippedWhateverTheirType() throws UnreadableException {
    String added =
        """
        {'name':'trace','type':{'type':'record','name':'Trace','fields':[
          {'name':'tags','type':{'type':'map','values':['null','bytes','double']}},
          {'name':'id','type':{'type':'fixed','name':'Id','size':3}},
          {'name':'at','type':{'type':'long','logicalType':'timestamp-millis'}},
          {'name':'kind','type':{'type':'enum','name':'Kind','symbols':['A','B']}},
          {'name':'weights','type':{'type':'array','items':'float'}},
          {'name':'ok','type':'boolean'},
          {'name':'parent','type':['null','Trace']}]}},
        """;
    String datum =
        """
        {'trace':{'tags':{'p':null,'q':{'bytes':'xy'},'r':{'double':1.5}},'id':'abc','at':99999999999,
          'kind':'B','weights':[1,2],'ok':true,'parent':null},'clauses':[['a','b']]}
        """;
    assertThat(read(added + CLAUSES, datum)).isEqualTo(Event.of(Event.Op.ADD, AB));
  }

  @Test
  void aChanceMayBeAnyKindOfNumber() throws UnreadableException {
    String chances = "{'name':'chances','type':{'type':'map','values':['float','int','long']}},";
    String datum = "{'chances':{'a':{'float':0.9},'b':{'int':1},'c':{'long':0}},'clauses':[]}";
    assertThat(read(chances + CLAUSES, datum).chances())
        .isEqualTo(Map.of("a", (double) 0.9f, "b", 1.0, "c", 0.0));
  }

  @Test
  void fieldsAndSymbolsGoByNameAndTypesArePromoted() throws UnreadableException {
    String fields =
        """
        {'name':'policy','type':{'type':'record','name':'P','fields':[{'name':'epsilon','type':'float'},
          {'name':'goal','type':['string','null']},{'name':'later','type':'int'}]}},
        {'name':'exogenous','type':['null',{'type':'array','items':'bytes'}]},
        {'name':'op','type':{'type':'enum','name':'Op','symbols':['MERGE','REMOVE','ADD']}},
        """
            + CLAUSES;
    String datum =
        """
        {'policy':{'epsilon':0.5,'goal':{'string':'EXACT'},'later':1},'exogenous':{'array':['b']},
         'op':'REMOVE','clauses':[['a','b']]}
        """;
    Event.OwnPolicy policy = new Event.OwnPolicy(Goal.EXACT, null, 0.5);
    assertThat(read(fields, datum))
        .isEqualTo(new Event(Event.Op.REMOVE, AB, List.of("b"), List.of(), 1, false, policy));
    assertRefused(fields, datum.replace("REMOVE", "MERGE"), "op: expected one of [ADD, REMOVE,");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          'string'         | '-12.50'         | -12.50
          'bytes'          | '12'             | 12
          'int'            | -7               | -7
          'long'           | 9007199254740993 | 9007199254740993
          'double'         | 0.1              | 0.1
          'double'         | 2e23             | 2.0E23
          ['null','long']  | {'long':3}       | 3
          {'type':'bytes','logicalType':'decimal','precision':9,'scale':2} | '\\u00fb\\u001e' | -12.50
          {'type':'bytes','logicalType':'decimal'}                         | '1'              | 49
          {'type':'fixed','name':'D','size':2,'logicalType':'decimal','precision':4,'scale':3} | '\\u0001\\u0000' | 0.256
          """)
  void aWeightMayBeAnyExactType(String type, String value, BigDecimal weight)
      throws UnreadableException {
    assertThat(read(terms("weight", type), term("weight", value)).terms())
        .containsExactly(new Event.Term("t", weight, AB));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          'float'   | 0.5   | expected a string, decimal, int, long or double, found the Avro type float
          'boolean' | true  | expected a string, decimal, int, long or double, found the Avro type boolean
          'double'  | 1e999 | expected a finite decimal number such as -12.50, found "Infinity"
          {'type':'bytes','logicalType':'decimal'}              | ''  | expected a decimal of 1 to 256 bytes, found 0
          {'type':'bytes','logicalType':'decimal','scale':'2'}  | '1' | expected a decimal whose scale is a whole number
          {'type':'bytes','logicalType':'decimal','scale':2147483647} | '1' | the weight's exponent is out of range
          """)
  void anyOtherWeightIsNamed(String type, String value, String reason) {
    assertRefused(terms("weight", type), term("weight", value), "terms[0].weight: " + reason);
  }

  @Test
  void aTermMayHaveMoreFieldsButAMisspeltWeightIsNeverTakenForOne() throws UnreadableException {
    assertRefused(
        terms("amount", "'int'"),
        term("amount", "5"),
        "terms[0]: expected id, weight and clauses in a term with the unknown field \"amount\"");

    String more = "{'name':'source','type':'int'},";
    assertThat(
            read(
                    more + terms("weight", "'int'").replace(CLAUSES, more + CLAUSES),
                    "{'source':1,'terms':[{'id':'t','weight':5,'source':2,'clauses':[['a','b']]}]}")
                .terms())
        .containsExactly(new Event.Term("t", BigDecimal.valueOf(5), AB));
  }

  @Test
  void aFieldOfAnotherTypeIsNamed() {
    assertRefused(
        CLAUSES.replace("'string'", "'long'"),
        "{'clauses':[[7]]}",
        "clauses[0][0]: expected a fact's id as text, found the Avro type long");
  }

  @Test
  void aForeignRecordIsNeverTakenForAnEmptyEvent() {
    assertRefused(
        CLAUSES.replace("clauses", "clause"),
        "{'clause':[['a']]}",
        "found one with the unknown field \"clause\" and no clauses");
    byte[] update = wire.updateEncoder(Format.AVRO, "u").encode(Samples.UPDATE);
    assertThatThrownBy(() -> wire.decodeEvent(update)).hasMessageContaining("unknown field");
    byte[] text = Samples.confluent(registry.register("s", "\"string\""), "\"string\"", "\"a\"");
    assertThatThrownBy(() -> wire.decodeEvent(text)).hasMessageEndingWith("the Avro type string");
  }

  @Test
  void aSchemaCannotMakeAShortRecordEndless() {
    String loop = "{'name':'self','type':'Theirs'}," + CLAUSES;
    assertThatThrownBy(() -> wire.decodeEvent(headerOnly(loop)))
        .hasMessageEndingWith("nested more than 32 deep");

    String doubling = "'null'";
    for (int level = 0; level < 30; level++) {
      doubling =
          "{'type':'record','name':'R%d','fields':[{'name':'a','type':%s},{'name':'b','type':%s}]}"
              .formatted(level, doubling, level == 0 ? "'null'" : "'R" + (level - 1) + "'");
    }
    byte[] record = headerOnly("{'name':'tree','type':" + doubling + "}," + CLAUSES);
    assertThatThrownBy(() -> wire.decodeEvent(record))
        .hasMessageEndingWith("more than 16 values for each byte");
  }

  @Test
  void followsReferencesToOtherSubjects() throws UnreadableException {
    String op = "{'type':'enum','name':'Op','symbols':['REPLACE']}";
    registry.register("shared ops", json(op));
    ObjectNode body = new ObjectMapper().createObjectNode();
    body.put("schema", schema("{'name':'op','type':'Op'}," + CLAUSES));
    body.putArray("references").addObject().put("subject", "shared ops").put("version", 1);
    byte[] record =
        Samples.confluent(
            registry.register("s", body),
            schema("{'name':'op','type':" + op + "}," + CLAUSES),
            json("{'op':'REPLACE','clauses':[['a','b']]}"));

    assertThat(wire.decodeEvent(record)).isEqualTo(Event.of(Event.Op.REPLACE, AB));
  }

  @Test
  void aSchemaThatIsNotAvroIsRefusedByName() {
    ObjectNode body = new ObjectMapper().createObjectNode();
    int proto =
        registry.register("s", body.put("schema", "message M {}").put("schemaType", "PROTOBUF"));
    assertThatThrownBy(() -> wire.decodeEvent(new Framing.Confluent(proto).header()))
        .isInstanceOf(UnreadableException.class)
        .hasMessage("schema 1: expected the type AVRO, found \"PROTOBUF\"");
    int broken = registry.register("s", "{\"type\":\"nothing\"}");
    assertThatThrownBy(() -> wire.decodeEvent(new Framing.Confluent(broken).header()))
        .isInstanceOf(UnreadableException.class)
        .hasMessageStartingWith("schema 2 is not valid Avro");
  }

  private static String terms(String field, String type) {
    return """
        {'name':'terms','type':{'type':'array','items':{'type':'record','name':'T','fields':[
          {'name':'id','type':'string'},{'name':'%s','type':%s},%s]}}}
        """
        .formatted(field, type, CLAUSES);
  }

  private static String term(String field, String value) {
    return "{'terms':[{'id':'t','%s':%s,'clauses':[['a','b']]}]}".formatted(field, value);
  }

  private byte[] headerOnly(String fields) {
    return new Framing.Confluent(registry.register("s", schema(fields))).header();
  }

  private Event read(String fields, String datum) throws UnreadableException {
    int id = registry.register("s", schema(fields));
    return wire.decodeEvent(Samples.confluent(id, schema(fields), json(datum)));
  }

  private void assertRefused(String fields, String datum, String reason) {
    assertThatThrownBy(() -> read(fields, datum))
        .isInstanceOf(UnreadableException.class)
        .hasMessageContaining(reason);
  }
}
