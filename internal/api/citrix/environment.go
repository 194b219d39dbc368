package citrix

// Environment is one of Citrix Cloud's separate regions.
type Environment struct {
	Name                                   string
	SignInURL, APIURL, LogURL, WebhooksURL string
	// Gov has its own sign-in exchange and its own path to the system log.
	Gov bool
}

// Environments lists the regions. The first is the default.
func Environments() []Environment {
	const global, webhooks = "https://api.cloud.com", "https://webhooks.citrixworkspacesapi.net"
	regional := func(name, host string) Environment {
		// Administrators are documented on the global host alone.
		return Environment{Name: name, SignInURL: host, LogURL: host, APIURL: global, WebhooksURL: webhooks}
	}
	japan := Environment{Name: "japan", WebhooksURL: "https://webhooks.citrixworkspacesapi.jp"}
	return []Environment{
		regional("production", global),
		regional("us", "https://api-us.cloud.com"),
		regional("eu", "https://api-eu.cloud.com"),
		regional("ap-s", "https://api-ap-s.cloud.com"),
		japan.WithAPIURL("https://api.citrixcloud.jp"),
		{
			Name:        "gov",
			SignInURL:   "https://trust.citrixworkspacesapi.us",
			APIURL:      "https://api.cloud.us",
			LogURL:      "https://systemlog.citrixworkspacesapi.us",
			WebhooksURL: "https://webhooks.citrixworkspacesapi.us",
			Gov:         true,
		},
	}
}

// WithAPIURL returns the environment with one URL for sign-in, administrators and the system log.
func (e Environment) WithAPIURL(apiURL string) Environment {
	e.SignInURL, e.APIURL, e.LogURL = apiURL, apiURL, apiURL
	return e
}
