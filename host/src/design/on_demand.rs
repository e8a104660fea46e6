//! Boards that can run a code, with its image built and loaded if the standard one lacks it.

use hamming_hil_gateware::Prebuilt;

use super::Core;
use crate::board::{Boards, Load};
use crate::code::NamedCode;
use crate::{Board, Result, Session};

pub async fn open(code: NamedCode, boards: &Boards, session: &Session) -> Result<Vec<Board>> {
    if code.built_in().is_some() {
        return boards.open(None, session).await;
    }
    boards.require_port(session).await?;
    let build = session.blocking(move |tools| Ok(Core::of(code).design().build(tools)?)).await?;
    boards.open(Some((&build.bitstream, Load::IfNeeded)), session).await
}

/// The boards, with the standard image again.
pub async fn restore(boards: &Boards, session: &Session) -> Result<Vec<Board>> {
    boards.open(Some((&Prebuilt::Bridge.bitstream()?, Load::IfNeeded)), session).await
}
