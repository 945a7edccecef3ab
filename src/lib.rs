//! A compiler toolkit for Carlos, Chimera, Carthage and C².
