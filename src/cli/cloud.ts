import { Flags } from '@oclif/core';
import { type Driver, type Machine, urlOf } from '../hosts/cloud/driver.js';
import { type Provider, providers } from '../hosts/cloud/providers.js';
import { jsonFlag } from './flags.js';

export const cloudFlags = {
  provider: Flags.option({ options: Object.keys(providers) as Provider[] })({
    summary: "The cloud. DigitalOcean's token comes from DIGITALOCEAN_TOKEN.",
    default: 'digitalocean',
    env: 'STUBCTL_PROVIDER',
  }),
  ...jsonFlag,
};

export function machineJson(driver: Driver, machine: Machine): object {
  const { ticket: _, ...shown } = machine;
  return { provider: driver.name, ...shown, host: urlOf(machine) };
}

export function priceOf({ dollarsPerHour }: Machine): string {
  return dollarsPerHour === undefined ? '' : `$${dollarsPerHour.toFixed(3)} an hour`;
}
