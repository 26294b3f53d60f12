//! An HTTP GET that waits on any host's loop. The toolkit's `tokio` feature is all that reqwest needs.

#![forbid(unsafe_code)]

/// Downloads.
#[perilune::module]
mod fetch {
    use std::error::Error;
    use std::time::Duration;

    use perilune::{Bytes, FromLua, OrNil};

    type Failure = Box<dyn Error + Send + Sync>;

    #[derive(Default, FromLua)]
    #[lua(deny_unknown)]
    struct Options {
        /// Seconds for the whole request; 30 by default.
        timeout: Option<f64>,
        /// Bytes in the body; 16 MiB by default.
        max_size: Option<usize>,
    }

    /// The body at `url`, or nil and the cause. A status of 400 or more is a failure.
    #[function]
    async fn get(url: String, #[default] options: Options) -> OrNil<Bytes, String> {
        let body = download(&url, options).await;
        OrNil(body.map(Bytes).map_err(|failure| describe(&*failure)))
    }

    async fn download(url: &str, options: Options) -> Result<Vec<u8>, Failure> {
        let timeout = Duration::try_from_secs_f64(options.timeout.unwrap_or(30.0))
            .map_err(|_| "the timeout must be a number of seconds, from 0 up")?;
        let most = options.max_size.unwrap_or(16 << 20);
        let request = client()?.get(url).timeout(timeout);
        let mut response = request.send().await?.error_for_status()?;
        let mut body = Vec::new();
        while let Some(chunk) = response.chunk().await? {
            if chunk.len() > most - body.len() {
                return Err(format!("the body is larger than {most} bytes").into());
            }
            body.extend_from_slice(&chunk);
        }
        Ok(body)
    }

    /// One for all requests, since it holds the certificates and the open connections.
    fn client() -> reqwest::Result<reqwest::Client> {
        static CLIENT: std::sync::OnceLock<reqwest::Client> = std::sync::OnceLock::new();
        if let Some(client) = CLIENT.get() {
            return Ok(client.clone());
        }
        let client = reqwest::Client::builder()
            .user_agent("perilune-fetch")
            .build()?;
        Ok(CLIENT.get_or_init(|| client).clone())
    }

    /// reqwest keeps the cause, such as a refused connection, among an error's sources.
    fn describe(failure: &(dyn Error + 'static)) -> String {
        let causes = std::iter::successors(Some(failure), |&cause| cause.source());
        Vec::from_iter(causes.map(ToString::to_string)).join(": ")
    }
}
