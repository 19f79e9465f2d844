export const TRANSPORTS = ['amqp', 'rest', 'mqi'] as const;

export type TransportName = (typeof TRANSPORTS)[number];

export interface MqiSettings {
  /** The folder from which the `ibmmq` package resolves. By default, where the worker is. */
  packageFolder?: string;
  /** Of IBM's client, which a container has to download. */
  acceptLicense?: boolean;
  cipherSpec?: string;
  /** An attachment, as is the stash file that holds its password. */
  keyStore?: string;
  stash?: string;
  keyStorePassword?: string;
  certificateLabel?: string;
}

/** Plain JSON, as `loadTransport` gives it. */
export interface TransportSettings {
  name: TransportName;
  mqi?: MqiSettings;
}
