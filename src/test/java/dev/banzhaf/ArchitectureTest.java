package dev.banzhaf;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.banzhaf.engine.Internal;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final String ROOT = "dev.banzhaf.";

  /** A package may use those on later rows, and no other on its own. */
  private static final List<Set<String>> ROWS =
      List.of(
          Set.of("cli"),
          Set.of("web", "audit", "source", "embedded"),
          Set.of("stream"),
          Set.of("wire"),
          Set.of("avro"),
          Set.of("answer"),
          Set.of("engine"));

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.banzhaf");

  @Test
  void importsPointDown() {
    assertThat(PRODUCT.stream().flatMap(type -> type.getDirectDependenciesFromSelf().stream()))
        .isNotEmpty()
        .filteredOn(use -> use.getTargetClass().getPackageName().startsWith(ROOT))
        .filteredOn(use -> !part(use.getOriginClass()).equals(part(use.getTargetClass())))
        .filteredOn(use -> row(use.getOriginClass()) >= row(use.getTargetClass()))
        .isEmpty();
  }

  @Test
  void onlyWireKnowsTheGeneratedClasses() {
    noClasses()
        .that()
        .resideOutsideOfPackages(ROOT + "wire..", ROOT + "avro..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage(ROOT + "avro..")
        .check(PRODUCT);
  }

  @Test
  void theEngineAndAnswersArePlainJava() {
    classes()
        .that()
        .resideInAnyPackage(ROOT + "engine..", ROOT + "answer..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(ROOT + ".", "java..", "org.jspecify..")
        .check(PRODUCT);
  }

  /** Any of these would make an update something that an audit cannot derive again. */
  @Test
  void theEngineAndAnswersSeeNoClockFileOrChance() {
    noClasses()
        .that()
        .resideInAnyPackage(ROOT + "engine..", ROOT + "answer..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.(time|net|nio\\.file|nio\\.channels)\\..*|java\\.io\\.File.*|.*\\.(ThreadLocal|Secure)Random")
        .orShould()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(Math.class, "random")
        .orShould()
        .callMethod(Math.class, "log", double.class)
        .orShould()
        .callMethod(Math.class, "log1p", double.class)
        .orShould()
        .callMethod(Math.class, "log10", double.class)
        .orShould()
        .callMethod(Math.class, "exp", double.class)
        .orShould()
        .callMethod(Math.class, "expm1", double.class)
        .orShould()
        .callMethod(Math.class, "pow", double.class, double.class)
        .check(PRODUCT);
  }

  @Test
  void onlyAnAnswerTouchesATree() {
    noClasses()
        .that()
        .resideOutsideOfPackages(ROOT + "engine..", ROOT + "answer..")
        .should()
        .dependOnClassesThat()
        .haveFullyQualifiedName(ROOT + "engine.IncrementalSolver")
        .check(PRODUCT);
  }

  @Test
  void anAuditHasNoMeansToWrite() {
    noClasses()
        .that()
        .resideInAPackage(ROOT + "audit..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(".*kafka\\.clients\\.producer\\..*|.*\\.KafkaStreams|.*\\.Publisher")
        .check(PRODUCT);
  }

  @Test
  void everyPackageButTheLibraryIsMarkedInternal() {
    assertThat(
            PRODUCT.stream()
                .filter(type -> !Set.of("engine", "avro").contains(part(type)))
                .map(JavaClass::getPackage)
                .distinct())
        .isNotEmpty()
        .allMatch(folder -> folder.isAnnotatedWith(Internal.class));
  }

  private static String part(JavaClass type) {
    return type.getPackageName().substring(ROOT.length()).replaceFirst("\\..*", "");
  }

  private static int row(JavaClass type) {
    return IntStream.range(0, ROWS.size())
        .filter(row -> ROWS.get(row).contains(part(type)))
        .findFirst()
        .orElseThrow(() -> new AssertionError(type.getPackageName() + " has no row"));
  }
}
