import * as v from 'valibot';
import type { StoredFile } from '../data/catalog.js';
import type { Service } from '../service.js';
import type { Transfer } from '../files/transfer.js';
import type { EmulatorStatus } from '../wire/wire-numbers.js';
import { badBody, handler, ok, unsignedInteger } from './handler.js';

function findFile({ catalog }: Service, name: string): StoredFile | EmulatorStatus {
  return name.length < 4 ? 'FileInvalidName' : (catalog.files.get(name) ?? 'FileNotFound');
}

function beginTransfer({ catalog, plan, settings, time }: Service, name: string, file: StoredFile): Transfer {
  const fault = plan.files.take((candidate) => (candidate.name ?? name) === name) ?? {};
  file.transferCount++;
  file.lastTransferredAt = time.now();
  if (fault.replaceWith !== undefined) catalog.setFile(name, fault.replaceWith);
  return { name, content: file.content, fault, chunkSizes: [fault.chunkSize ?? settings.chunkSize].flat() };
}

export const getFileMetadata = handler({ filename: v.string() }, ({ filename }, { service }) => {
  const file = findFile(service, filename);
  if (typeof file === 'string') return file;
  return ok({
    checksum: file.content.checksum,
    size: file.content.size,
    transfer_count: file.transferCount,
    last_transferred_at:
      file.lastTransferredAt === undefined
        ? null
        : Math.floor(service.catalog.dateOf(file.lastTransferredAt) / 1000),
  });
});

export const download = handler(
  { filename: v.string(), resume_at: v.optional(unsignedInteger) },
  (body, call) => {
    const { service, session } = call;
    if (service.wire.isFlat && body.resume_at === undefined) return badBody;
    if (!session.holder) return 'NotAuthorized';
    const file = findFile(service, body.filename);
    if (typeof file === 'string') return file;
    if (!service.wire.isFlat)
      return service.streams.open(call, beginTransfer(service, body.filename, file), 0);

    if ((body.resume_at ?? 0) >= file.content.size) return 'FileInvalidResumeOffset';
    const transfer = beginTransfer(service, body.filename, file);
    return ok({
      presigned_url: service.fileHost.presign(transfer),
      file_size: file.content.size,
      file_checksum: transfer.fault.omitChecksum ? undefined : file.content.checksum,
    });
  },
);

export const stopTransfer = handler(
  { filename: v.string(), issue_token: v.optional(v.boolean()) },
  (body, call) => {
    const { service, session } = call;
    if (!service.wire.isFlat) {
      return session.holder
        ? service.streams.stop(call, body.filename, body.issue_token ?? false)
        : 'NotAuthorized';
    }
    // A flat download runs over HTTP, so the socket never has a transfer to stop.
    const file = findFile(service, body.filename);
    return typeof file === 'string' ? file : 'FileNotBeingTransferred';
  },
);

export const resumeTransfer = handler({ resume_token: v.string() }, (body, call) => {
  const { service, session } = call;
  if (!session.holder) return 'NotAuthorized';
  const place = service.streams.redeem(body.resume_token);
  const file = place && service.catalog.files.get(place.name);
  if (!place || file?.content.checksum !== place.checksum) return 'FileNotFound';
  return service.streams.open(call, beginTransfer(service, place.name, file), place.offset);
});
