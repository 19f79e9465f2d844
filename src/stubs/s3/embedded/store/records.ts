// What the journal holds. A change to these types is a change to the stored format.
import type { Algorithm, Checksums } from '../payload/checksums.js';

export type Tag = [key: string, value: string];

export interface ChecksumKind {
  algorithm: Algorithm;
  type: 'FULL_OBJECT' | 'COMPOSITE';
}

export interface Checksum extends ChecksumKind {
  value: string;
}

/** A file of data, which is written once and never changed. */
export interface Piece {
  blob: number;
  size: number;
}

export interface Part extends Piece {
  number: number;
  modifiedMs: number;
  checksums: Checksums;
}

/** What a writer says of an object. */
export interface Description {
  key: string;
  metadata: Record<string, string>;
  tags?: Tag[];
  storageClass?: string;
}

export interface StoredObject extends Description {
  size: number;
  etag: string;
  modifiedMs: number;
  checksum: Checksum;
  /** The parts of the upload that made it, or else its one piece. */
  pieces: (Piece & Partial<Part>)[];
  uploadId?: string;
}

export interface Upload extends Description {
  id: string;
  initiatedMs: number;
  checksum?: ChecksumKind;
}

export interface BucketSettings {
  createdMs: number;
  region: string;
  tags?: Tag[];
}

export type Change = { bucket: string } & (
  | { op: 'putBucket'; settings: BucketSettings }
  | { op: 'deleteBucket' }
  /** With an `uploadId`, it also ends that upload. */
  | { op: 'putObject'; object: StoredObject }
  | { op: 'deleteObject'; key: string }
  | { op: 'putUpload'; upload: Upload }
  | { op: 'putPart'; uploadId: string; part: Part }
  | { op: 'deleteUpload'; uploadId: string }
);
