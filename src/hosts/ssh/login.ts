import type { AnyAuthMethod, AuthenticationType } from 'ssh2';
import { messageOf, StubctlError } from '../../base/errors.js';
import { type Identity, identitiesFor, SingleKeyAgent } from './identities.js';
import type { SshOptions } from './options.js';
import type { Hop } from './route.js';

/** Runs a step that may wait for the user, and so has no time limit. */
export type Untimed = <T>(step: () => Promise<T>) => Promise<T>;

/** Offers one key after another, and remembers what came of each. */
export class Login {
  private readonly identities: AsyncGenerator<Identity>;
  private readonly tried: string[] = [];
  private readonly problems: string[] = [];
  private asked = false;

  constructor(
    private readonly hop: Hop,
    options: SshOptions,
    private readonly untimed: Untimed,
  ) {
    this.identities = identitiesFor(hop.login, options, (error) => this.passOver(error));
  }

  passOver(error: unknown): void {
    this.problems.push(messageOf(error));
  }

  /** `methods` are those that the server takes, once it has said so. */
  async next(methods: AuthenticationType[] | null): Promise<AnyAuthMethod> {
    const username = this.hop.user;
    if (!this.asked) {
      this.asked = true;
      return { type: 'none', username };
    }
    if (methods && !methods.includes('publickey')) {
      throw this.refusal(`It takes only ${methods.join(' or ')}, and stubctl logs in with keys.`);
    }
    const { done, value: identity } = await this.untimed(() => this.identities.next());
    if (done) throw this.refusal('Name a key that it knows with --ssh-key, or add one to the agent.');
    this.tried.push(identity.name);
    const sign: Identity['sign'] = (data, hash) => this.untimed(() => identity.sign(data, hash));
    return { type: 'agent', username, agent: new SingleKeyAgent({ ...identity, sign }) };
  }

  refusal(advice: string): StubctlError {
    const { user, label } = this.hop;
    const tried = this.tried.length > 0 ? ` Tried ${this.tried.join(', ')}.` : '';
    const reasons = this.problems.length > 0 ? this.problems : [advice];
    return new StubctlError(`Cannot log in to ${label} as ${user}.${tried} ${reasons.join(' ')}`);
  }
}
