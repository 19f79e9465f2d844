import jakarta.jms.*;
import java.util.*;
import java.util.concurrent.*;
import org.apache.qpid.jms.JmsConnectionFactory;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.jms.listener.DefaultMessageListenerContainer;
import org.springframework.jms.listener.SessionAwareMessageListener;

/** Runs each method that is named, on a queue of that name, and prints "name: what it saw". */
public class Scenarios {
  static final long WAIT_MS = 20_000;
  static final JmsConnectionFactory factory = new JmsConnectionFactory(
      System.getenv("STUB_MQ_USER"), System.getenv("STUB_MQ_PASSWORD"), System.getenv("STUB_MQ_AMQP_URL"));

  final List<Object> seen = new ArrayList<>();
  Connection connection;
  Session session;
  jakarta.jms.Queue queue;

  public static void main(String[] names) throws Exception {
    for (String name : names) {
      Scenarios scenario = new Scenarios();
      try (Connection connection = factory.createConnection()) {
        connection.start();
        scenario.connection = connection;
        scenario.session = connection.createSession();
        scenario.queue = scenario.session.createQueue(name);
        Scenarios.class.getDeclaredMethod(name).invoke(scenario);
      } catch (Exception failure) {
        scenario.seen.add(failure.getCause() == null ? failure : failure.getCause());
      }
      System.out.println(name + ": " + scenario.seen);
    }
  }

  void send(String... texts) throws JMSException {
    MessageProducer producer = session.createProducer(queue);
    for (String text : texts) producer.send(session.createTextMessage(text));
  }

  /** The text, then the delivery count. */
  static String describe(Message message) throws JMSException {
    return message == null ? "none" : message.getBody(String.class) + message.getIntProperty("JMSXDeliveryCount");
  }

  void drain(String selector) throws JMSException {
    try (MessageConsumer consumer = session.createConsumer(queue, selector)) {
      for (Message message; (message = consumer.receiveNoWait()) != null; ) seen.add(describe(message));
    }
    seen.add("end");
  }

  void bodies() throws JMSException {
    BytesMessage bytes = session.createBytesMessage();
    bytes.writeBytes(new byte[2_500_000]);
    bytes.setLongProperty("wide", Long.MAX_VALUE);
    bytes.setShortProperty("narrow", (short) 7);
    MapMessage map = session.createMapMessage();
    map.setInt("answer", 42);
    MessageProducer producer = session.createProducer(queue);
    producer.send(bytes);
    producer.send(map);
    MessageConsumer consumer = session.createConsumer(queue);
    BytesMessage received = (BytesMessage) consumer.receive(WAIT_MS);
    seen.addAll(List.of(received.getBodyLength(), received.getLongProperty("wide"), received.getShortProperty("narrow")));
    seen.add(((MapMessage) consumer.receive(WAIT_MS)).getInt("answer"));
  }

  void temporaryQueue() throws JMSException {
    TemporaryQueue replies = session.createTemporaryQueue();
    Message request = session.createTextMessage("ping");
    request.setJMSReplyTo(replies);
    session.createProducer(queue).send(request);
    try (Connection other = factory.createConnection()) {
      other.start();
      Session serving = other.createSession();
      Message received = serving.createConsumer(queue).receive(WAIT_MS);
      Message reply = serving.createTextMessage("pong");
      reply.setJMSCorrelationID(received.getJMSMessageID());
      MessageProducer relay = serving.createProducer(null);
      relay.send(received.getJMSReplyTo(), reply);
      try (MessageConsumer consumer = session.createConsumer(replies)) {
        seen.add(consumer.receive(WAIT_MS).getJMSCorrelationID().equals(request.getJMSMessageID()));
      }
      replies.delete();
      relay.send(received.getJMSReplyTo(), reply);
    } catch (JMSException refusal) {
      seen.add(refusal.getMessage().contains("2085"));
    }
  }

  void selectors() throws JMSException {
    MessageProducer producer = session.createProducer(queue);
    List<Message> sent = new ArrayList<>();
    for (String text : List.of("a", "b", "c", "d", "e")) {
      Message message = session.createTextMessage(text);
      message.setIntProperty("n", sent.size());
      message.setStringProperty("region", "eu-" + text);
      if (text.equals("e")) message.setJMSCorrelationIDAsBytes(new byte[] {1, -2});
      else message.setJMSCorrelationID("order-" + text);
      producer.send(message);
      sent.add(message);
    }
    drain("JMSCorrelationID = 'order-c'");
    drain("JMSCorrelationID = '" + sent.get(4).getJMSCorrelationID() + "'");
    drain("JMSMessageID = '" + sent.get(1).getJMSMessageID() + "'");
    drain("n BETWEEN 1 AND 9 AND region LIKE 'eu-%'");
    drain(null);
  }

  void browsing() throws JMSException {
    send("a", "b");
    for (Object message : Collections.list((Enumeration<?>) session.createBrowser(queue).getEnumeration()))
      seen.add(describe((Message) message));
    drain(null);
  }

  void clientAcknowledge() throws JMSException {
    send("a", "b", "prefetched");
    try (Session manual = connection.createSession(Session.CLIENT_ACKNOWLEDGE)) {
      MessageConsumer consumer = manual.createConsumer(queue);
      consumer.receive(WAIT_MS).acknowledge();
      seen.add(describe(consumer.receive(WAIT_MS)));
    }
    drain(null);
  }

  void transactedSend() throws JMSException {
    Session transacted = connection.createSession(Session.SESSION_TRANSACTED);
    MessageProducer producer = transacted.createProducer(queue);
    producer.send(session.createTextMessage("dropped"));
    transacted.rollback();
    producer.send(session.createTextMessage("kept"));
    drain(null);
    transacted.commit();
    producer.send(session.createTextMessage("abandoned"));
    transacted.close();
    drain(null);
  }

  void transactedReceive() throws JMSException {
    send("a", "b", "c");
    try (Session transacted = connection.createSession(Session.SESSION_TRANSACTED)) {
      MessageConsumer consumer = transacted.createConsumer(queue);
      seen.add(describe(consumer.receive(WAIT_MS)));
      transacted.rollback();
      Message again = consumer.receive(WAIT_MS);
      seen.addAll(List.of(describe(again), again.getJMSRedelivered()));
      transacted.commit();
      seen.add(describe(consumer.receive(WAIT_MS)));
    }
    drain(null);
  }

  void fullQueue() throws JMSException {
    Session transacted = connection.createSession(Session.SESSION_TRANSACTED);
    MessageProducer producer = transacted.createProducer(queue);
    try {
      for (String text : List.of("fits", "overflows")) producer.send(session.createTextMessage(text));
      transacted.commit();
    } catch (TransactionRolledBackException refusal) {
      seen.add(refusal.getMessage().contains("2053"));
    }
    try {
      send("a", "b");
    } catch (ResourceAllocationException refusal) {
      seen.add(refusal.getMessage().contains("2053"));
    }
    drain(null);
  }

  void priorityAndExpiry() throws Exception {
    MessageProducer producer = session.createProducer(queue);
    producer.send(session.createTextMessage("low"), DeliveryMode.PERSISTENT, 1, 600_000);
    producer.send(session.createTextMessage("stale"), DeliveryMode.PERSISTENT, 9, 1);
    producer.send(session.createTextMessage("high"), DeliveryMode.PERSISTENT, 8, 0);
    Thread.sleep(5);
    drain(null);
  }

  void refusals() {
    List<Callable<?>> attempts = List.of(
        () -> session.createProducer(session.createQueue("NONE")),
        () -> session.createConsumer(session.createQueue("NONE")),
        () -> factory.createConnection("app", "wrong").createSession());
    for (Callable<?> attempt : attempts) {
      try {
        seen.add(attempt.call());
      } catch (Exception refusal) {
        seen.add(refusal instanceof JMSSecurityException ? "JMSSecurityException" : refusal.getClass().getSimpleName());
      }
    }
  }

  /** Answers the message that was put over REST. */
  void fromRest() throws JMSException {
    TextMessage request = (TextMessage) session.createConsumer(queue).receive(WAIT_MS);
    seen.addAll(List.of(request.getText(), request.getJMSCorrelationID(), request.getIntProperty("n"), request.getJMSPriority()));
    Message reply = session.createTextMessage("from JMS");
    reply.setJMSCorrelationID(request.getJMSMessageID());
    reply.setDoubleProperty("price", 2);
    session.createProducer(request.getJMSReplyTo()).send(reply);
  }

  /** A transacted listener that fails once, behind JmsTemplate's request and reply. */
  void spring() throws JMSException {
    DefaultMessageListenerContainer container = new DefaultMessageListenerContainer();
    container.setConnectionFactory(factory);
    container.setDestination(queue);
    container.setSessionTransacted(true);
    container.setReceiveTimeout(50);
    container.setErrorHandler(expected -> {});
    container.setMessageListener((SessionAwareMessageListener<Message>) (request, listening) -> {
      listening.createProducer(request.getJMSReplyTo()).send(listening.createTextMessage(describe(request)));
      if (!request.getJMSRedelivered()) throw new RuntimeException("the first attempt fails");
    });
    container.afterPropertiesSet();
    container.start();
    JmsTemplate template = new JmsTemplate(factory);
    template.setReceiveTimeout(WAIT_MS);
    seen.add(template.sendAndReceive(queue, sending -> sending.createTextMessage("attempt")).getBody(String.class));
    container.shutdown();
    send("a", "b", "c");
    for (int count = 0; count < 3; count++) seen.add(describe(template.receive(queue)));
  }
}
