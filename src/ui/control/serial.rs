//! A serial port through WebSerial, which web-sys offers only as an unstable API.

use std::cell::RefCell;
use std::rc::Rc;

use js_sys::{Object, Promise, Reflect, Uint8Array};
use leptos::prelude::window;
use leptos::task::spawn_local;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::awake::steady_time;
use crate::control::board::{Millis, Parity, Protocol};

/// More than a stream takes to pass one write on to the port.
const PROMISES_PER_WRITE: usize = 8;

#[wasm_bindgen]
extern "C" {
    type Serial;
    #[wasm_bindgen(method, js_name = requestPort)]
    fn request_port(this: &Serial) -> Promise;

    #[derive(Clone)]
    type SerialPort;
    #[wasm_bindgen(method)]
    fn open(this: &SerialPort, options: &Object) -> Promise;
    #[wasm_bindgen(method)]
    fn close(this: &SerialPort) -> Promise;
    #[wasm_bindgen(method, getter)]
    fn readable(this: &SerialPort) -> Option<Stream>;
    #[wasm_bindgen(method, getter)]
    fn writable(this: &SerialPort) -> Option<Stream>;

    #[derive(PartialEq)]
    type Stream;
    #[wasm_bindgen(method, js_name = getReader)]
    fn reader(this: &Stream) -> Lock;
    #[wasm_bindgen(method, js_name = getWriter)]
    fn writer(this: &Stream) -> Lock;

    /// A stream's reader or writer.
    #[derive(Clone)]
    type Lock;
    #[wasm_bindgen(method)]
    fn read(this: &Lock) -> Promise;
    #[wasm_bindgen(method)]
    fn write(this: &Lock, bytes: &Uint8Array) -> Promise;
    #[wasm_bindgen(method)]
    fn cancel(this: &Lock) -> Promise;
    #[wasm_bindgen(method, js_name = releaseLock)]
    fn release(this: &Lock);
}

#[derive(Clone)]
pub struct Port {
    port: SerialPort,
    writer: Lock,
    reader: Rc<RefCell<Option<Lock>>>,
}

pub fn property(of: &JsValue, name: &str) -> Option<JsValue> {
    Reflect::get(of, &name.into()).ok().filter(JsValue::is_truthy)
}

fn serial() -> Option<Serial> {
    property(&window().navigator(), "serial").map(JsCast::unchecked_into)
}

pub fn is_supported() -> bool {
    serial().is_some()
}

/// A failure shows as a missing reply, or as the end of reading.
fn disregard(promise: Promise) {
    spawn_local(async move { drop(JsFuture::from(promise).await) });
}

impl Port {
    /// Lets the user choose a port. `None` if they choose none.
    pub async fn choose(protocol: Protocol) -> Result<Option<Self>, String> {
        let words = |error: JsValue| {
            property(&error, "message").and_then(|it| it.as_string()).unwrap_or_default()
        };
        let serial = serial().ok_or("this browser has no WebSerial")?;
        let port: SerialPort = match JsFuture::from(serial.request_port()).await {
            Ok(port) => port.unchecked_into(),
            Err(error) if property(&error, "name") == Some("NotFoundError".into()) => {
                return Ok(None);
            }
            Err(error) => return Err(words(error)),
        };
        let (options, (baud, parity)) = (Object::new(), protocol.port_settings());
        let (parity, stop_bits) = match parity {
            Parity::None => ("none", 1),
            Parity::Even => ("even", 1),
            Parity::Odd => ("odd", 1),
            Parity::TwoStopBits => ("none", 2),
        };
        let settings: [(_, JsValue); 3] =
            [("baudRate", baud.into()), ("parity", parity.into()), ("stopBits", stop_bits.into())];
        for (key, value) in settings {
            Reflect::set(&options, &key.into(), &value).map_err(words)?;
        }
        JsFuture::from(port.open(&options)).await.map_err(words)?;
        let writer = port.writable().ok_or("it cannot be written to")?.writer();
        Ok(Some(Self { port, writer, reader: Rc::default() }))
    }

    pub fn write(&self, bytes: &[u8]) {
        disregard(self.writer.write(&Uint8Array::from(bytes)));
    }

    /// Writes with a pause before each, and lets no timer or event come between. A page that is
    /// being left gets no further turn, so this spins, and yields only to the stream's own promises.
    pub async fn write_without_waiting(&self, writes: Vec<Vec<u8>>, pause: Millis) {
        for bytes in writes {
            for _ in 0..PROMISES_PER_WRITE {
                drop(JsFuture::from(Promise::resolve(&JsValue::NULL)).await);
            }
            let until = steady_time() + pause;
            while steady_time() < until {}
            self.write(&bytes);
        }
    }

    /// Passes on what comes in, until the port is unplugged or hung up.
    pub async fn listen(&self, hear: impl Fn(&[u8])) {
        let mut broken = None;
        // After a framing, parity or overrun error there is a new stream, and after an unplug none.
        while let Some(stream) = self.port.readable().filter(|it| Some(it) != broken.as_ref()) {
            let reader = stream.reader();
            self.reader.replace(Some(reader.clone()));
            let has_ended = loop {
                match JsFuture::from(reader.read()).await.map(|chunk| property(&chunk, "value")) {
                    Ok(Some(bytes)) => hear(&bytes.unchecked_into::<Uint8Array>().to_vec()),
                    other => break other.is_ok(),
                }
            };
            reader.release();
            if has_ended {
                break;
            }
            broken = Some(stream);
        }
    }

    pub async fn close(&self) {
        self.writer.release();
        drop(JsFuture::from(self.port.close()).await);
    }

    pub fn cancel_reading(&self) {
        self.reader.take().inspect(|reader| disregard(reader.cancel()));
    }
}
