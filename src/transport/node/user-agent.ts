/** Some firewalls refuse a request without one. A test keeps the version equal to that of package.json. */
export const USER_AGENT = 'blazeauth-session/0.1.0';
