import type { PlanContext } from '../kind.js';
import { ADMIN_USER, APP_USER, type MqConfig } from './config.js';

/** IBM's JMS client, in its compatibility mode, cannot send a longer one. */
const PASSWORD_LENGTH = 12;

/** The users of a queue manager that we start, named as `env` shows them. */
export function accountsOf(config: MqConfig, { secret }: PlanContext) {
  return {
    user: config.user ?? APP_USER,
    password: config.password ?? secret('password', PASSWORD_LENGTH),
    adminUser: config.adminUser ?? ADMIN_USER,
    adminPassword: config.adminPassword ?? secret('adminPassword', 2 * PASSWORD_LENGTH),
  };
}
