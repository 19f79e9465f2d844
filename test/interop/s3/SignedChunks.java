import java.net.URI;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.ObjectIdentifier;

/** Over plain HTTP, Java's SDK signs each chunk: with a checksum in a signed trailer, or with none. */
public class SignedChunks {
  public static void main(String[] args) {
    String body = "java".repeat(100_000);
    for (RequestChecksumCalculation checksums : RequestChecksumCalculation.values()) {
      try (S3Client s3 = S3Client.builder()
          .endpointOverride(URI.create(System.getenv("AWS_ENDPOINT_URL")))
          .forcePathStyle(true)
          .requestChecksumCalculation(checksums)
          .build()) {
        s3.putObject(put -> put.bucket("java").key("a b"), RequestBody.fromString(body));
        boolean same = s3.getObjectAsBytes(get -> get.bucket("java").key("a b")).asUtf8String().equals(body);
        ObjectIdentifier object = ObjectIdentifier.builder().key("a b").build();
        int deleted = s3.deleteObjects(all -> all.bucket("java").delete(d -> d.objects(object))).deleted().size();
        System.out.println(checksums + " " + same + " " + deleted);
      }
    }
  }
}
