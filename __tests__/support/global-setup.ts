/** The tests start Node hundreds of times, and it would parse this file's certificates each time. None needs them. */
export default function globalSetup() {
  delete process.env.NODE_EXTRA_CA_CERTS;
}
