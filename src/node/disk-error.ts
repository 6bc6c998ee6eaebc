import { BlazeauthError } from '../base/blazeauth-error.js';

const FULL = 'the disk is full. Free some space';
const BAD_NAME = 'this disk does not take that name. Choose another';
const FORBIDDEN = 'its folder may not be written to. Choose another, or change the permissions';

const CAUSES: Readonly<Record<string, string>> = {
  ENOSPC: FULL,
  EDQUOT: FULL,
  EFBIG: 'it is larger than a file may be there. Choose another disk',
  ENOENT: 'its folder does not exist. Create it first',
  ENOTDIR: 'a part of the path is not a folder. Check the path',
  EISDIR: 'that is a folder. Name a file',
  EFTYPE: 'that is a device, a pipe or a socket. Name a file, or use downloadStream()',
  ENAMETOOLONG: 'the name is too long for this disk. Choose a shorter one',
  EINVAL: BAD_NAME,
  EILSEQ: BAD_NAME,
  EACCES: FORBIDDEN,
  EROFS: FORBIDDEN,
  EPERM: 'it is in use or protected. Close the program that holds it',
  EBUSY: 'it is in use. Close the program that holds it',
};

/** Puts a file system's error into words. */
export function diskError(target: string, error: unknown): BlazeauthError {
  const { code = 'no code', syscall } = error as NodeJS.ErrnoException;
  const message = `Cannot save ${JSON.stringify(target)} (${code}): ${CAUSES[code] ?? 'see the cause'}.`;
  return new BlazeauthError('download_failed', message, {
    retryable: code === 'EBUSY' || (code === 'EPERM' && syscall === 'rename'),
    cause: error,
  });
}
