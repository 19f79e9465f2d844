import { StubctlError } from '../../base/errors.js';

/** Every open and later call of a connection fails with this, once it is cut or closed. */
export class ConnectionLostError extends StubctlError {}

/** sshd will not forward. Commands may still run. */
export class ForwardingForbiddenError extends StubctlError {}

/** The socket is not there, or the user may not open it. */
export class SocketUnavailableError extends StubctlError {}
