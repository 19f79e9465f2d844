import jakarta.jms.*;
import org.apache.qpid.jms.JmsConnectionFactory;

/** Sends a request, and picks its reply from a shared queue by correlation id. */
public class RequestReply {
  public static void main(String[] args) throws JMSException {
    // The only line that names a provider.
    ConnectionFactory factory = new JmsConnectionFactory(System.getenv("STUB_MQ_AMQP_URL"));

    try (JMSContext jms = factory.createContext(System.getenv("STUB_MQ_USER"), System.getenv("STUB_MQ_PASSWORD"))) {
      Queue replies = jms.createQueue("ORDERS.REPLY");
      Message request = jms.createTextMessage("order 7");
      request.setJMSReplyTo(replies);
      jms.createProducer().send(jms.createQueue("ORDERS.REQUEST"), request);

      String selector = "JMSCorrelationID = '" + request.getJMSMessageID() + "'";
      System.out.println(jms.createConsumer(replies, selector).receiveBody(String.class, 20_000));
    }
  }
}
