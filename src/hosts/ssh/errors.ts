import { StubctlError } from '../../base/errors.js';

/** No SSH server answered. Trying again later may help. */
export class UnreachableError extends StubctlError {}

/** The host's key is unknown, changed or revoked. */
export class HostKeyError extends StubctlError {}

export class LoginError extends StubctlError {}

/** Every open and later call of a connection fails with this, once it is cut or closed. */
export class ConnectionLostError extends StubctlError {}

/** sshd will not forward. Commands may still run. */
export class ForwardingForbiddenError extends StubctlError {}

/** The socket is not there, or the user may not open it. */
export class SocketUnavailableError extends StubctlError {
  constructor(
    message: string,
    readonly reason: 'missing' | 'denied',
  ) {
    super(message);
  }
}
