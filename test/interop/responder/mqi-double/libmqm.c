/*
 * A test double for IBM's client library, which the real ibmmq package loads in its place.
 * It reads the documented structures and hands each call to queue-manager.ts over TCP, as one line of
 * "Name=value" words: numbers in decimal, and bytes and text in hex.
 */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cmqc.h>
#include <cmqxc.h>

#define MD_NUMBERS(X) \
  X(Report) X(MsgType) X(Expiry) X(Encoding) X(CodedCharSetId) X(Priority) X(Persistence) X(BackoutCount)
#define MD_BYTES(X) X(Format) X(MsgId) X(CorrelId) X(ReplyToQ) X(ReplyToQMgr) X(UserIdentifier) X(PutApplName)

static __thread FILE *call;
static __thread char *request, *answer;
static __thread size_t requestLength, answerSize;
static FILE *readers[4096];

static void begin(const char *verb) {
  free(request);
  call = open_memstream(&request, &requestLength);
  fputs(verb, call);
}

static void sendNumber(const char *name, MQLONG value) { fprintf(call, " %s=%d", name, value); }

static void sendBytes(const char *name, const void *bytes, size_t length) {
  fprintf(call, " %s=x", name);
  for (size_t at = 0; at < length; at++) fprintf(call, "%02x", ((const unsigned char *)bytes)[at]);
}

#define SEND_FIELD(structure, name) sendBytes(#name, (structure)->name, sizeof (structure)->name);

static const char *valueOf(const char *name) {
  char key[40];
  int length = snprintf(key, sizeof key, " %s=", name);
  const char *found = strstr(answer, key);
  return found ? found + length : NULL;
}

static void takeNumber(const char *name, PMQLONG into) {
  if (valueOf(name)) *into = atoi(valueOf(name));
}

static void takeBytes(const char *name, void *into, size_t room) {
  const char *hex = valueOf(name);
  if (!hex++) return;
  for (size_t at = 0; at < room && hex[2 * at] > ' '; at++) {
    char pair[] = {hex[2 * at], hex[2 * at + 1], 0};
    ((unsigned char *)into)[at] = strtol(pair, NULL, 16);
  }
}

/* False where the connection is broken, and there is no answer to read. */
static int finish(MQHCONN connection, PMQLONG compCode, PMQLONG reason) {
  fputc('\n', call);
  fclose(call);
  *compCode = MQCC_FAILED;
  *reason = MQRC_HCONN_ERROR;
  if (connection < 0 || !readers[connection]) return 0;
  *reason = MQRC_CONNECTION_BROKEN;
  if (send(connection, request, requestLength, MSG_NOSIGNAL) < 0) return 0;
  if (getline(&answer, &answerSize, readers[connection]) < 0) return 0;
  takeNumber("CompCode", compCode);
  takeNumber("Reason", reason);
  return 1;
}

static void sendDescriptor(PMQMD md) {
#define SEND_NUMBER(name) sendNumber(#name, md->name);
#define SEND_BYTES(name) SEND_FIELD(md, name)
  MD_NUMBERS(SEND_NUMBER) MD_BYTES(SEND_BYTES)
}

static void takeDescriptor(PMQMD md) {
#define TAKE_NUMBER(name) takeNumber(#name, &md->name);
#define TAKE_BYTES(name) takeBytes(#name, md->name, sizeof md->name);
  MD_NUMBERS(TAKE_NUMBER) MD_BYTES(TAKE_BYTES)
}

static void hangUp(PMQHCONN connection) {
  if (*connection >= 0 && readers[*connection]) {
    FILE *reader = readers[*connection];
    readers[*connection] = NULL;
    fclose(reader);
  }
  *connection = MQHC_UNUSABLE_HCONN;
}

/* It dials loopback, whatever host the connection name gives. */
static MQHCONN dial(PMQCD cd) {
  const char *port = memchr(cd->ConnectionName, '(', sizeof cd->ConnectionName);
  struct sockaddr_in address = {AF_INET, htons(port ? atoi(port + 1) : 0), {htonl(INADDR_LOOPBACK)}};
  int descriptor = socket(AF_INET, SOCK_STREAM, 0);
  if (connect(descriptor, (struct sockaddr *)&address, sizeof address) < 0) {
    close(descriptor);
    return MQHC_UNUSABLE_HCONN;
  }
  readers[descriptor] = fdopen(descriptor, "r");
  return descriptor;
}

void MQCONNX(PMQCHAR name, PMQCNO cno, PMQHCONN connection, PMQLONG compCode, PMQLONG reason) {
  PMQCD cd = cno->ClientConnPtr;
  PMQCSP csp = cno->SecurityParmsPtr;
  PMQSCO sco = cno->SSLConfigPtr;
  *compCode = MQCC_FAILED;
  *reason = cd ? MQRC_HOST_NOT_AVAILABLE : MQRC_Q_MGR_NAME_ERROR;
  *connection = cd ? dial(cd) : MQHC_UNUSABLE_HCONN;
  if (*connection < 0) return;
  begin("MQCONNX");
  sendBytes("QMgrName", name, strnlen(name, MQ_Q_MGR_NAME_LENGTH));
  SEND_FIELD(cd, ChannelName) SEND_FIELD(cd, SSLCipherSpec) SEND_FIELD(cd, CertificateLabel)
  sendNumber("MaxMsgLength", cd->MaxMsgLength);
  if (csp) sendBytes("UserId", csp->CSPUserIdPtr, csp->CSPUserIdLength);
  if (csp) sendBytes("Password", csp->CSPPasswordPtr, csp->CSPPasswordLength);
  if (sco) SEND_FIELD(sco, KeyRepository)
  if (sco) sendBytes("KeyRepoPassword", sco->KeyRepoPasswordPtr, sco->KeyRepoPasswordLength);
  finish(*connection, compCode, reason);
  if (*compCode == MQCC_FAILED) hangUp(connection);
}

void MQDISC(PMQHCONN connection, PMQLONG compCode, PMQLONG reason) {
  begin("MQDISC");
  finish(*connection, compCode, reason);
  hangUp(connection);
}

void MQOPEN(MQHCONN connection, PMQVOID od, MQLONG options, PMQHOBJ object, PMQLONG compCode, PMQLONG reason) {
  begin("MQOPEN");
  SEND_FIELD((PMQOD)od, ObjectName)
  sendNumber("Options", options);
  if (finish(connection, compCode, reason)) takeNumber("Hobj", object);
}

void MQGET(MQHCONN connection, MQHOBJ object, PMQVOID md, PMQVOID gmo, MQLONG room, PMQVOID buffer,
           PMQLONG length, PMQLONG compCode, PMQLONG reason) {
  begin("MQGET");
  sendNumber("Hobj", object);
  sendNumber("Options", ((PMQGMO)gmo)->Options);
  sendNumber("MatchOptions", ((PMQGMO)gmo)->MatchOptions);
  sendNumber("WaitInterval", ((PMQGMO)gmo)->WaitInterval);
  sendNumber("BufferLength", room);
  sendDescriptor(md);
  *length = 0;
  if (!finish(connection, compCode, reason)) return;
  takeDescriptor(md);
  takeNumber("DataLength", length);
  takeBytes("Data", buffer, room);
}

void MQPUT1(MQHCONN connection, PMQVOID od, PMQVOID md, PMQVOID pmo, MQLONG length, PMQVOID buffer,
            PMQLONG compCode, PMQLONG reason) {
  begin("MQPUT1");
  SEND_FIELD((PMQOD)od, ObjectName) SEND_FIELD((PMQOD)od, ObjectQMgrName)
  sendNumber("Options", ((PMQPMO)pmo)->Options);
  sendDescriptor(md);
  sendBytes("Data", buffer, length);
  if (finish(connection, compCode, reason)) takeDescriptor(md);
}

void MQCMIT(MQHCONN connection, PMQLONG compCode, PMQLONG reason) {
  begin("MQCMIT");
  finish(connection, compCode, reason);
}

void MQBACK(MQHCONN connection, PMQLONG compCode, PMQLONG reason) {
  begin("MQBACK");
  finish(connection, compCode, reason);
}
