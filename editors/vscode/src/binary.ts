// Finding the binary that the settings name.

import { execFile } from "node:child_process";
import { homedir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import { workspace } from "vscode";

/** Where it runs. Windows looks for a command in that folder first, so it is never the workspace. */
export const WORKING_FOLDER = homedir();

/** The command or the absolute path that `elfin.path` stands for. */
export function configuredBinary(): string {
  const written = workspace.getConfiguration("elfin").get<unknown>("path");
  const setting = (typeof written === "string" && written.trim()) || "elfin";
  if (path.basename(setting) === setting) return setting;
  if (/^~[/\\]/.test(setting)) return path.join(homedir(), setting.slice(2));
  const folder = workspace.isTrusted ? workspace.workspaceFolders?.[0]?.uri.fsPath : undefined;
  return path.resolve(folder ?? WORKING_FOLDER, setting);
}

/** What is wrong with a binary, as the rest of a sentence about it. Nothing, if it is elfin. */
export async function faultOf(binary: string): Promise<string | undefined> {
  try {
    const options = { cwd: WORKING_FOLDER, timeout: 20_000 };
    const { stdout } = await promisify(execFile)(binary, ["--version"], options);
    return stdout.startsWith("elfin ") ? undefined : "is not elfin";
  } catch (error) {
    const { code, signal } = error as { code?: string | number | null; signal?: string };
    return code === "ENOENT"
      ? "was not found"
      : `could not be run (${code ?? signal ?? "no reason"})`;
  }
}
