import type Docker from "dockerode";
import { PassThrough, type Duplex } from "node:stream";
import { dial } from "./runtime";
import type { AttachedProcess } from "./stream-transport";

/** Attaches to the container's main process. When this socket closes, so does the process's standard input. */
export async function attachToContainer(docker: Docker, id: string): Promise<AttachedProcess> {
  // dockerode's own `attach` sends its options as a JSON body, which the engine hands on as standard input.
  const request = {
    path: `/containers/${id}/attach?`,
    method: "POST",
    options: { stream: true, stdin: true, stdout: true, stderr: true },
    file: Buffer.alloc(0),
    hijack: true,
    isStream: true,
    statusCodes: { 200: true, 404: "no such container", 500: "server error" },
  };
  return splitOutput(docker, await dial<Duplex>(docker, request));
}

/** Runs another process in the container. */
export async function executeInContainer(docker: Docker, id: string, command: string[]): Promise<AttachedProcess> {
  const streams = { AttachStdin: true, AttachStdout: true, AttachStderr: true };
  const execution = await docker.getContainer(id).exec({ Cmd: command, ...streams });
  return splitOutput(docker, await execution.start({ hijack: true, stdin: true }));
}

function splitOutput(docker: Docker, socket: Duplex): AttachedProcess {
  const stdout = new PassThrough();
  const stderr = new PassThrough();
  docker.modem.demuxStream(socket, stdout, stderr);
  socket.on("error", () => socket.destroy());
  socket.on("end", () => socket.destroy());
  socket.on("close", () => {
    stderr.end();
    stdout.end();
  });
  return { socket, stdout, stderr };
}
