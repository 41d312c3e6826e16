import org.apache.lucene.util.Version;

/** Versions prints which Lucene and Java are really in use. */
final class Versions {
  public static void main(String[] arguments) {
    System.out.println("Lucene " + Version.LATEST + ", Java " + System.getProperty("java.version"));
  }
}
